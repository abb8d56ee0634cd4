# 線形回帰と小さなニューラルネットワーク / Linear regression and a small neural network
#
#   reportgen run regression.yaml
#
# データはどれも、この例のために作ったものである / All the data were made up for this example.

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 5
    title: 線形回帰
    parts:
      - id: 1
        fit: y = a*x + b                  # データの列でない名前が未知数 / names that are not columns are the unknowns
        data: {x: [1, 2, 3, 4], y: [6, 5, 7, 10]}
        method: normal-equations

      - id: 2
        fit: y = w0 + w1*x1 + w2*x2       # 説明変数が 2 つ / two predictors
        data:
          x1: [-2, -1, -1, 0, 0, 1, 1, 2]
          x2: [1, -1, 2, 0, -2, 1, -1, 0]
          y: [-3.9, 0.2, -3.2, 1.1, 2.8, 2.2, 3.9, 5.1]
        method: [normal-equations, {name: sgd, step: 0.1, batch_size: 2, max_iterations: 400}]
        starts: [[0, 0, 0]]

  - number: 6
    title: ニューラルネットワークの学習
    parts:
      - id: 1
        fit: y = v1*tanh(w1*x + b1) + v2*tanh(w2*x + b2)   # 中間層のユニットが 2 つ / two hidden units
        data: regression.bump.csv         # この設定ファイルからの相対パス / relative to this config
        method: sgd                       # starts を省くと、乱数で重みを選ぶ / without starts, the weights are drawn
        options: {step: 0.5, batch_size: 8, seed: 1, max_iterations: 8000}
