# ローゼンブロック関数での解法の比較 / Methods compared on Rosenbrock's function
#
#   reportgen run rosenbrock.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 13
    title: ローゼンブロック関数での解法の比較
    parts:
      - id: 1
        minimize: 100(y - x^2)^2 + (1 - x)^2
        method:
          - {name: steepest-descent, max_iterations: 1000}
          - {name: conjugate-gradient, beta: fletcher-reeves}   # 既定は polak-ribiere / the default is polak-ribiere
          - bfgs
        starts: [[-1.2, 1]]
        ranges: {x: [-2, 2], y: [-1, 3]}  # 図の範囲 / the window of the figures
