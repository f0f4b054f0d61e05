{-# LANGUAGE FlexibleContexts, OverloadedStrings, ScopedTypeVariables #-}

-- SBV 8.17 with strsolve in place of z3. Each line printed should end in "ok".
-- `runghc Queries.hs $PWD/record.sh`, in this folder, appends to dialogue.smt2.

import Data.SBV
import Data.SBV.Control
import qualified Data.SBV.Char as C
import qualified Data.SBV.List as L
import qualified Data.SBV.RegExp as R
import qualified Data.SBV.String as S
import Data.SBV.Tuple
import System.Environment (getArgs)

main :: IO ()
main = do
  (command : _) <- getArgs
  let config = z3 {solver = (solver z3) {executable = command}}
      report name passed = putStrLn (name ++ if passed then ": ok" else ": WRONG")
      theorem name claim = isTheoremWith config claim >>= report name
      falsehood name claim = isTheoremWith config claim >>= report name . not
      possible name claim = isSatisfiableWith config claim >>= report name
  theorem "lengths add" $ \a (b :: SString) -> S.length (a S..++ b) .== S.length a + S.length b
  theorem "take and drop" $ \n (s :: SString) -> S.take n s S..++ S.drop n s .== s
  theorem "prefix is infix" $ \a (b :: SString) -> a `S.isPrefixOf` b .=> a `S.isInfixOf` b
  theorem "numerals" $ \n -> n .>= 0 .=> S.strToNat (S.natToStr n) .== n
  theorem "head and tail" $ \(s :: SString) ->
    sNot (S.null s) .=> S.singleton (S.head s) S..++ S.tail s .== s
  theorem "digits" $ \(c :: SChar) -> C.isDigit c .=> C.ord c .>= 48 .&& C.ord c .<= 57
  theorem "identifiers" $ \(s :: SString) -> s `R.match` R.identifier .=> sNot (" " `S.isInfixOf` s)
  theorem "lists" $ \(a :: SList Integer) b -> L.length (a L..++ b) .>= L.length a
  falsehood "concatenation commutes" $ \a (b :: SString) -> a S..++ b .== b S..++ a
  falsehood "one replacement" $ \(s :: SString) -> sNot ("<" `S.isInfixOf` S.replace s "<" "")
  possible "a string and a byte" $ \(s :: SString) (w :: SWord8) ->
    S.length s .== sFromIntegral w .&& w * w .== 9 .&& s `R.match` R.decimal
  possible "a pair" $ \(p :: STuple String Integer) ->
    S.length (p ^. _1) .== p ^. _2 .&& "ab" `S.isSuffixOf` (p ^. _1)
  possible "a list of strings" $ \(l :: SList String) -> L.length l .== 2 .&& L.head l .== "x"
  possible "a neutral element" $ do
    e <- exists "e" :: Symbolic SString
    s <- forall "s"
    return (e S..++ s .== s)
  theorem "an axiom" $ do
    let mask = uninterpret "mask" :: SString -> SString
    addAxiom "mask" ["(assert (forall ((s String)) (= (str.len (mask s)) (str.len s))))"]
    s <- sString "s"
    return (S.length (mask (mask s)) .== S.length s)
  AllSatResult {allSatResults = models} <- allSatWith config $ \(s :: SString) ->
    s `R.match` (R.oneOf "ab" * R.oneOf "01")
  report "all models" (length models == 4)
  found <- runSMTWith config $ do
    s <- sString "s"
    constrain (S.strToNat s .== 42)
    query $ do
      short <- inNewAssertionStack (constrain (S.length s .< 2) >> checkSat)
      constrain (S.length s .== 3)
      long <- checkSat
      value <- getValue s
      return (short == Unsat && long == Sat && value == "042")
  report "a dialogue" found
