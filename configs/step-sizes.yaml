# ステップ幅の選び方 / Choosing the step size
#
#   reportgen run step-sizes.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 12
    title: ステップ幅の選び方
    parts:
      - id: 1
        minimize: x^2 + 2y^2
        method:                           # 限界は 2/4 = 0.5 / the limit is 2/4 = 0.5
          - {name: gradient-descent, step: 0.1}
          - {name: gradient-descent, step: 0.5}
          - {name: gradient-descent, step: 0.6}
        options: {max_iterations: 100}
        starts: [[2, 1]]

      - id: 2
        minimize: x^2 + 3x*y + 5y^2 - x
        method:
          - {name: adaptive-step, step: 0.01}
          - {name: nesterov, step: 0.05}
          - {name: steepest-descent, line_search: armijo}   # exact, armijo, golden, doubling
          - coordinate-descent
        starts: [[-2, 2]]
        listing: false                    # この行を消すとプログラムも載る / remove this line to list the programs
