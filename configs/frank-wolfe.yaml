# フランク・ウルフ法: 頂点へ向かう反復とジグザグ / The Frank-Wolfe method and its zigzag
#
#   reportgen run frank-wolfe.yaml
#   reportgen run frank-wolfe.yaml --sources m    MATLAB のプログラムも書き出す / and the MATLAB programs

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 24
    title: フランク・ウルフ法
    parts:
      - id: 1
        minimize: (x - 1.5)^2 + (y - 1.3)^2
        subject_to: [x + y <= 2, "x, y >= 0"]     # 制約は線形に限る / linear constraints only
        method:
          - {name: frank-wolfe, step: exact}      # 直線探索（既定） / line search, the default
          - {name: frank-wolfe, step: 2/(k+2)}
        starts: [[0, 0]]                          # 実行可能な点 / must be feasible
        options: {max_iterations: 200}
