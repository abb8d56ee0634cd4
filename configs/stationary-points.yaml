# 停留点とその判定 / Stationary points and their kinds
#
#   reportgen run stationary-points.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 3
    title: 停留点
    parts:
      - id: 1
        stationary: x^3 + y^3 - 9x*y + 27 # 初期点がなければ、反復は行わない / without starts, nothing iterates

      - id: 2
        stationary: x*exp(-x^2 - y^2)
        expand_at: [-1, 0]                # この点での 2 次近似を示す / show the quadratic model here

      - id: 3
        stationary: x^4 - 2a*x^2 + y^2
        constants: {a: 1}
        starts: [[2, 1], [0.3, 1], [-0.8, -1]]   # 初期点があれば、ニュートン法で探す / with starts, Newton's method runs
