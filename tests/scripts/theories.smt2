; Arrays, datatypes and bit-vectors beyond Horn clauses.
(declare-datatypes ((Tree 0) (Light 0) (Lamp 0))
  (((leaf) (node (left Tree) (key Int) (right Tree))) ((red) (amber) (green)) ((lamp (light Light) (age Int)))))
(define-fun-rec keys ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (keys l) 1 (keys r))))))

; A recursion over a tree ends by its size, unless it rebuilds the tree.
(declare-pred Visits (Tree))
(assert-equation mu Visits ((t Tree)) (or (= t leaf) (and (Visits (left t)) (Visits (right t)))))
(check-valid (forall ((t Tree)) (Visits t))) ; => valid
(get-witness) ; => (witness valid parity (fold size ((x Tree)) Int ...) (range size ((v Int)) (>= v 0)) ...)
(get-explanation) ; => The query holds.
; => Visits(t) holds...size(t)...
; => Here size(leaf) = 0, and size(node(left, key, right)) = ...
(declare-pred Spins (Tree))
(assert-equation mu Spins ((t Tree)) (or (= t leaf) (Spins (node (right t) (key t) (left t)))))
(check-valid (forall ((t Tree)) (Spins t))) ; => invalid
(get-value (((_ is node) t))) ; => ((((_ is node) t) true))

; A function of the script's own.
(check-valid (= (keys (node (node leaf 1 leaf) 2 leaf)) 2)) ; => valid
(check-valid (forall ((t Tree)) (>= (keys t) 0))) ; => valid
(check-valid (forall ((t Tree)) (> (keys t) 0))) ; => invalid
(get-model) ; => ((define-fun t () Tree leaf))

; A scan of an array ends by its index, and a sentinel keeps it within bounds.
(declare-pred Scans ((Array Int Int) Int Int))
(assert-equation mu Scans ((a (Array Int Int)) (i Int) (n Int))
  (or (= (select a i) 0) (and (< i n) (Scans a (+ i 1) n))))
(declare-pred Bounded ((Array Int Int) Int Int))
(assert-equation mu Bounded ((a (Array Int Int)) (i Int) (n Int))
  (or (>= i n) (= (select a i) 0) (Bounded (store a i 1) (+ i 1) n)))
(check-valid (forall ((a (Array Int Int)) (n Int)) (Bounded a 0 n))) ; => valid
(check-valid (forall ((a (Array Int Int)) (n Int)) (=> (and (>= n 0) (= (select a n) 0)) (Scans a 0 n)))) ; => valid

; With `i <= n`, a 32-bit counter never ends for one bound.
(declare-pred Counts ((_ BitVec 32) (_ BitVec 32)))
(assert-equation mu Counts ((i (_ BitVec 32)) (n (_ BitVec 32))) (or (bvugt i n) (Counts (bvadd i #x00000001) n)))
(check-valid (forall ((n (_ BitVec 32))) (=> (distinct n #xffffffff) (Counts #x00000000 n)))) ; => valid
(check-valid (forall ((n (_ BitVec 32))) (Counts #x00000000 n))) ; => invalid
(get-model) ; => ((define-fun n () (_ BitVec 32) #xffffffff))

; A record with an enumeration: the light is green again and again.
(declare-pred Always (Lamp))
(declare-pred Soon (Lamp))
(define-fun step ((s Lamp)) Lamp
  (ite (> (age s) 0) (lamp (light s) (- (age s) 1)) (lamp (match (light s) ((red green) (green amber) (amber red))) 5)))
(assert-equation nu Always ((s Lamp)) (Soon s))
(assert-equation mu Soon ((s Lamp)) (ite (= (light s) green) (Always (step s)) (Soon (step s))))
(check-valid (forall ((s Lamp)) (Always s))) ; => valid
(declare-pred Stops (Light))
(assert-equation mu Stops ((l Light)) (or (= l red) (Stops (ite (= l amber) red l))))
(find-bounds Stops) ; => (bounds Stops ((l Light)) :lower ... :exact true)
