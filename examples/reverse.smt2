; Reversing a list twice gives it back. munu finds the lemmas, such as how reversing and appending commute.
(declare-datatype Items ((none) (more (first Int) (rest Items))))
(define-fun-rec append ((a Items) (b Items)) Items (match a ((none b) ((more x r) (more x (append r b))))))
(define-fun-rec reverse ((a Items)) Items (match a ((none none) ((more x r) (append (reverse r) (more x none))))))
(check-valid (forall ((a Items)) (= (reverse (reverse a)) a)))  ; => valid
