; Two clerks each check the balance, and later take 60 out of it. Can the account be overdrawn?
(declare-pred Safe (Int Bool Bool))
(assert-equation nu Safe ((balance Int) (ann Bool) (bob Bool))
  (and (>= balance 0)
       (=> (and (not ann) (>= balance 60)) (Safe balance true bob))
       (=> ann (Safe (- balance 60) false bob))
       (=> (and (not bob) (>= balance 60)) (Safe balance ann true))
       (=> bob (Safe (- balance 60) ann false))))
(check-valid (Safe 100 false false))  ; => invalid
