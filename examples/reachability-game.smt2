; A reachability game. A boat must come within 2 of a buoy at position 0.
; In each round we row 2 to the left or to the right, then the wind moves us by up to 1.
;
; Reaching a goal is a least solution. Our choices are `or` (or `exists`),
; and the opponent's are `and` (or `forall`).
(declare-pred Row (Int))
(declare-pred Wind (Int))
(assert-equation mu Row ((x Int))
  (or (<= (- 2) x 2) (Wind (- x 2)) (Wind (+ x 2))))
(assert-equation mu Wind ((x Int))
  (forall ((gust Int)) (=> (<= (- 1) gust 1) (Row (+ x gust)))))
(check-valid (forall ((x Int)) (Row x))) ; => valid
