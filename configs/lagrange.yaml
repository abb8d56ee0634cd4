# ラグランジュの未定乗数法: 4 つの演習 / Lagrange multipliers: four exercises
#
#   reportgen run lagrange.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 21
    title: ラグランジュの未定乗数法
    parts:
      - id: 1
        title: 単位円の上の 1 次関数
        minimize: x1 + x2
        subject_to: [x1^2 + x2^2 - 1 = 0] # 不等式（<=、>=）も書ける / inequalities (<=, >=) are fine too
        method: lagrange

      - id: 2
        title: 面積が最大の長方形
        text: 周の長さが $L$ の長方形のうち、面積が最大のものを求めよ。
        maximize: x*y
        subject_to: [2*x + 2*y - L = 0]
        constants: {L: 20}                # 式の中では文字のまま残る / stays a symbol in the working
        method: lagrange

      - id: 3
        title: 原点に最も近い直線上の点
        minimize: x^2 + y^2
        subject_to: [x - 2*y = 3]
        method: lagrange

      - id: 4
        title: 楕円の上の 1 次関数
        minimize: x + y
        subject_to: [x^2 - x*y + y^2 = 1]
        method: lagrange
