(declare-sort-parameter A)
(declare-sort-parameter B)
(declare-datatype Option (par (T) ((none) (some (content T)))))
(define-fun otherwise ((o (Option A)) (d A)) A (match o ((none d) ((some v) v))))
(define-fun first ((a A) (b B)) A (otherwise (some a) a))
(define-fun second ((a A) (b B)) B (first b a))
(define-fun nothing () (Option B) (as none (Option B)))
(define-fun everywhere ((row (Array A B)) (v B)) Bool (forall ((i A)) (= (select row i) v)))
(check-valid (and (first true 1) (= (second #b1 2.5) 2.5))) ; => valid
(check-valid (= (otherwise (as nothing (Option Real)) 3) 3.0)) ; => valid
(check-valid (everywhere ((as const (Array Bool Int)) 4) 4)) ; => valid
(check-valid (= (first 1 2) 2)) ; => invalid

(check-valid (= nothing nothing)) ; => (error "line 14 column 17: the arguments do not tell the sort of nothing; write (as nothing Sort)")
(declare-const any A) ; => (error "line 15 column 20: the sort parameter A may stand only in a define-fun whose signature has it")
(define-fun single ((n Int)) Bool (forall ((a A) (b A)) (= a b))) ; => (error "line 16 column 13: the body of single has the sort parameter A, but its signature does not")

; z3's lists are there as soon as a script uses their sort.
(reset)
(check-valid (forall ((l (List Int))) (= (tail (insert (head (insert 2 nil)) l)) l))) ; => valid
