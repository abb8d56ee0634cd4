# 生産計画: シンプレックス法 / A production plan: the simplex method
#
#   reportgen run production-plan.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 25
    title: 線形計画法
    parts:
      - id: 1
        title: 生産計画
        text: 2 種類の製品を $x$ 個、$y$ 個作る。原料と設備の制約のもとで、利益を最大にせよ。
        maximize: 30x + 25y
        subject_to:
          - 2x + y <= 40
          - x + 3y <= 45
          - x <= 12
          - x, y >= 0                     # 書かなければ負の値も許される / without it, they may be negative
        method: simplex
        # options: {pivot_rule: bland}    # つねにブランドの規則を使う / Bland's rule throughout

      - id: 2
        title: 最適解が 1 つでない場合
        maximize: 10x + 30y
        subject_to: [2x + y <= 40, x + 3y <= 45, x <= 12, "x, y >= 0"]
        method: simplex
        listing: false                    # プログラムは問 1 とほぼ同じ / the program is nearly that of part 1
