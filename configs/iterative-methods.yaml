# 反復法：テイラー近似、ニュートン法、最小二乗法 / Iterative methods: Taylor models, Newton, least squares
#
#   reportgen run iterative-methods.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 1
    title: 反復法
    parts:
      - id: 1
        minimize: x^3 - 2x^2 + x + 3
        expand_at: [2]                    # この点での 2 次近似を示す / show the quadratic model here
        method: newton
        starts: [[2], [0]]                # 0 からは極大点に引き寄せられる / from 0 it is drawn to the maximum

      - id: 2
        solve: x^3 - 2x + 2 = 0
        method: newton
        starts: [[-3], [0]]               # 0 からは 0, 1, 0, 1, … と巡る / from 0 it cycles

      - id: 3
        solve: [x^2 + y^2 = 4, x*y = 1]   # 連立方程式 / a system
        method: newton
        starts: [[3, 0], [-1, 2], [1, 1]] # (1, 1) ではヤコビ行列が特異 / the Jacobian is singular at (1, 1)

      - id: 4
        fit: y = V*s/(K + s)
        variables: [V, K]
        data:                             # この例のために作ったデータ / made up for this example
          s: [0.5, 1, 2, 4, 8, 16]
          y: [0.62, 0.98, 1.53, 1.97, 2.42, 2.65]
        method: [gauss-newton, levenberg-marquardt]
        starts: [[1, 1]]
