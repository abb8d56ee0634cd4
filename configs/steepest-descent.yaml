# 最急降下法と条件数 / Steepest descent as the condition number grows
#
#   reportgen run steepest-descent.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 11
    title: 最急降下法と条件数
    parts:
      # 条件数は c。初期点 (c, 1) で収束が最も遅くなる / The condition number is c, and (c, 1) is the slowest start
      - id: 1
        minimize: (x^2 + c*y^2)/2
        constants: {c: 2}
        method: steepest-descent          # 既定は厳密な直線探索 / the line search is exact by default
        starts: [[2, 1]]

      - id: 2
        minimize: (x^2 + c*y^2)/2
        constants: {c: 10}
        method: steepest-descent
        starts: [[10, 1]]
        listing: false                    # プログラムは問 1 と同じ形 / the program is like that of part 1

      - id: 3
        minimize: (x^2 + c*y^2)/2
        constants: {c: 100}
        method: [steepest-descent, conjugate-gradient]   # 共役勾配法は 2 回で終わる / the second ends in two moves
        starts: [[100, 1]]
        listing: false
