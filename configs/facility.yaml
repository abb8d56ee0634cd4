# 施設の配置: 3 つの基準と制約 / Placing a facility: three criteria, and a constraint
#
#   reportgen run facility.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 23
    title: 施設配置問題
    parts:
      - id: 1
        facility:
          points: [[0, 0], [4, 0], [0, 3]]
          criterion: mean-square          # 距離の 2 乗の平均 / mean squared distance

      - id: 2
        facility:
          points: [[0, 0], [4, 0], [0, 3]]
          criterion: mean                 # 距離の平均 / mean distance

      - id: 3
        facility:
          points: [[0, 0], [4, 0], [0, 3]]
          criterion: max                  # 距離の最大値 / greatest distance

      - id: 4
        facility:
          points: [[0, 0], [4, 0], [0, 3]]
          criterion: mean
        subject_to: [x + y >= 4]          # 建てられる場所 / where it may be built
