//! The laws. Those that Monae has keep its names.

use serde::{Deserialize, Serialize};

use super::{Condition, Entry, Meta, Move, Theory};

macro_rules! laws {
    ($($theory:ident {
        $($name:ident: $left:literal = $right:literal
            $(if $condition:expr)? $(, by [$($step:expr),*])?;)*
    })*) => {
        #[allow(non_camel_case_types, reason = "laws keep their published names")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum Law {
            $($($name,)*)*
        }

        impl Law {
            pub const ALL: &[Law] = &[$($(Law::$name,)*)*];

            pub(super) fn entry(self) -> Entry {
                use Law::*;
                match self {
                    $($($name => Entry {
                        name: stringify!($name),
                        theory: Theory::$theory,
                        left: $left,
                        right: $right,
                        condition: None$(.or(Some($condition)))?,
                        derivation: const { &[$($($step),*)?] },
                    },)*)*
                }
            }
        }
    };
}

const fn apart(a: Meta, b: Meta) -> Condition {
    Condition { apart: (a, b), or_equal: None }
}

const fn apart_or_equal(a: Meta, b: Meta, c: Meta, d: Meta) -> Condition {
    Condition { apart: (a, b), or_equal: Some((c, d)) }
}

const fn apply(law: Law, at: usize) -> Move {
    Move { law, at, reversed: false, with: &[] }
}

const fn undo(law: Law, at: usize, with: &'static [Meta]) -> Move {
    Move { law, at, reversed: true, with }
}

laws! {
    Functor {
        functor_id: "map id { m }" = "m";
        functor_o: "map f.g { m }" = "map f { map g { m } }";
    }
    Monad {
        bindretf: "x <- Ret v; k x" = "k v";
        bindmret: "x <- m; Ret x" = "m";
        bindA: "y <- { x <- m; f x }; k y" = "x <- m; y <- f x; k y";
        bindE: "x <- m; k x" = "join { map k { m } }";
        joinretM: "join { Ret m }" = "m";
        joinMret: "join { map Ret { m } }" = "m";
        joinA: "join { map join { m } }" = "join { join { m } }";
    }
    Fail {
        bindfailf: "x <- fail; k x" = "fail";
    }
    FailR0 {
        bindmfail: "x <- m; fail" = "fail";
    }
    Alt {
        altA: "l [~] { m [~] n }" = "{ l [~] m } [~] n";
        alt_bindDl: "x <- m [~] n; k x" = "{ x <- m; k x } [~] { x <- n; k x }";
    }
    AltCI {
        altmm: "m [~] m" = "m";
        altC: "m [~] n" = "n [~] m";
    }
    Nondet {
        altfailm: "fail [~] m" = "m";
        altmfail: "m [~] fail" = "m";
    }
    PrePlus {
        alt_bindDr: "x <- m; f x [~] g x" = "{ x <- m; f x } [~] { x <- m; g x }";
    }
    Except {
        catchret: "catch { Ret v } e { h e }" = "Ret v";
        catchfailm: "catch { raise v } e { h e }" = "h v";
        catchmfail: "catch { m } e { raise e }" = "m";
        catchA: "catch { catch { m } d { g d } } e { h e }" = "catch { m } d { catch { g d } e { h e } }";
    }
    State {
        putput: "put s; put t; k" = "put t; k";
        putget: "put s; v <- get; k v" = "put s; k s";
        getputskip: "v <- get; put v; k" = "k";
        getget: "u <- get; v <- get; k u v" = "u <- get; k u u";
    }
    Convex {
        choice1: "m <1> n" = "m";
        choiceC: "m <p> n" = "n <1-p> m";
        choicemm: "m <p> m" = "m";
        choiceA: "l <p> { m <q> n }" = "{ l <p/(p+q-pq)> m } <p+q-pq> n";
    }
    Prob {
        choice_bindDl: "x <- m <p> n; k x" = "{ x <- m; k x } <p> { x <- n; k x }";
    }
    AltProb {
        choiceDr: "l <p> { m [~] n }" = "{ l <p> m } [~] { l <p> n }";
    }
    ExceptProb {
        catchDl: "catch { m <p> n } e { h e }" = "catch { m } e { h e } <p> catch { n } e { h e }";
    }
    TypedStore {
        cnewget: "r <- cnew s; v <- cget r; k r v" = "r <- cnew s; k r s";
        cnewput: "r <- cnew s; cput r t; k r" = "r <- cnew t; k r";
        cgetput: "u <- cget r; cput r s; k" = "cput r s; k";
        cgetputskip: "v <- cget r; cput r v; k" = "v <- cget r; k";
        cgetget: "u <- cget r; v <- cget r; k u v" = "u <- cget r; k u u";
        cputget: "cput r s; v <- cget r; k v" = "cput r s; k s";
        cputput: "cput r s; cput r t; k" = "cput r t; k";
        cgetC: "u <- cget r; v <- cget q; k u v" = "v <- cget q; u <- cget r; k u v";
        cgetputC: "u <- cget r; cput q s; k" = "cput q s; u <- cget r; k";
        cputC: "cput r s; cput q t; k" = "cput q t; cput r s; k" if apart_or_equal('r', 'q', 's', 't');
        cputgetC: "cput r s; v <- cget q; k v" = "v <- cget q; cput r s; k v" if apart('r', 'q');
        cgetnewD: "u <- cget r; q <- cnew s; v <- cget r; k q u v" = "u <- cget r; q <- cnew s; k q u u";
        cgetnewE: "u <- cget r; q <- cnew s; b <- same r q; k q u b" = "u <- cget r; q <- cnew s; b <- false; k q u b";
        cputnewC: "u <- cget r; q <- cnew t; cput r s; k q" = "cput r s; q <- cnew t; k q";
        cchkE: "cchk r; k" = "u <- cget r; k";
        cnewchk: "r <- cnew s; cchk r; k r" = "r <- cnew s; k r",
            by [apply(cchkE, 1), apply(cnewget, 0)];
        cchknewC: "cchk r; q <- cnew s; cchk r; k q" = "cchk r; q <- cnew s; k q",
            by [apply(cchkE, 0), apply(cchkE, 2), apply(cgetnewD, 0), undo(cchkE, 0, &[])];
        cchknewE: "cchk r; q <- cnew s; b <- same r q; k q b" = "cchk r; q <- cnew s; b <- false; k q b",
            by [apply(cchkE, 0), apply(cgetnewE, 0), undo(cchkE, 0, &[])];
        cchkputC: "cchk r; cput q s; k" = "cput q s; cchk r; k",
            by [apply(cchkE, 0), apply(cgetputC, 0), undo(cchkE, 1, &[])];
        cgetputchk: "v <- cget r; cput r v; k" = "cchk r; k",
            by [apply(cgetputskip, 0), undo(cchkE, 0, &[])];
    }
    Validity {
        cchkvalid: "cchk r; k" = "k";
        cgetputid: "v <- cget r; cput r v; k" = "k",
            by [apply(cgetputchk, 0), apply(cchkvalid, 0)];
        cnewgetC: "q <- cnew s; v <- cget r; k q v" = "v <- cget r; q <- cnew s; k q v",
            by [undo(cchkvalid, 0, &['r']), apply(cchkE, 0), apply(cgetnewD, 0)];
        cnewputC: "q <- cnew t; cput r s; k q" = "cput r s; q <- cnew t; k q",
            by [undo(cchkvalid, 0, &['r']), apply(cchkE, 0), apply(cputnewC, 0)];
    }
    LocalState {
        cnewdrop: "r <- cnew s; k" = "k";
        cnewC: "r <- cnew s; q <- cnew t; k r q" = "q <- cnew t; r <- cnew s; k r q";
        cnewframe: "r <- cnew s; x <- m; k r x" = "x <- m; r <- cnew s; k r x";
    }
    Array {
        aputput: "aput a i u; aput a i v; k" = "aput a i v; k";
        aputget: "aput a i u; v <- aget a i; k v" = "aput a i u; k u";
        agetputskip: "v <- aget a i; aput a i v; k" = "v <- aget a i; k";
        agetget: "u <- aget a i; v <- aget a i; k u v" = "u <- aget a i; k u u";
        agetC: "u <- aget a i; v <- aget a j; k u v" = "v <- aget a j; u <- aget a i; k u v";
        aputC: "aput a i u; aput a j v; k" = "aput a j v; aput a i u; k" if apart_or_equal('i', 'j', 'u', 'v');
        aputgetC: "aput a i u; v <- aget a j; k v" = "v <- aget a j; aput a i u; k v" if apart('i', 'j');
    }
    StoredArray {
        agetE: "v <- aget a i; k v" = "t <- cget a; v <- select t i; k v";
        aputE: "aput a i v; k" = "t <- cget a; n <- update t i v; cput a n; k";
    }
    Output {
        printprint: "print w; print z; k" = "o <- concat w z; print o; k";
        printnil: "o <- empty; print o; k" = "k";
        printgetC: "print w; v <- cget r; k v" = "v <- cget r; print w; k v";
        printputC: "print w; cput r s; k" = "cput r s; print w; k";
        printnewC: "print w; r <- cnew s; k r" = "r <- cnew s; print w; k r";
    }
    PlusStore {
        cnewfail: "r <- cnew s; fail" = "fail";
        cgetfail: "v <- cget r; fail" = "fail";
        cputfail: "cput r s; fail" = "fail";
        cnewaltD: "r <- cnew s; f r [~] g r" = "{ r <- cnew s; f r } [~] { r <- cnew s; g r }";
        cgetaltD: "v <- cget r; f v [~] g v" = "{ v <- cget r; f v } [~] { v <- cget r; g v }";
        cputaltD: "cput r s; m [~] n" = "{ cput r s; m } [~] { cput r s; n }";
    }
    ProbStore {
        cnewchoiceD: "r <- cnew s; f r <p> g r" = "{ r <- cnew s; f r } <p> { r <- cnew s; g r }";
        cgetchoiceD: "v <- cget r; f v <p> g v" = "{ v <- cget r; f v } <p> { v <- cget r; g v }";
        cputchoiceD: "cput r s; m <p> n" = "{ cput r s; m } <p> { cput r s; n }";
        printchoiceD: "print w; m <p> n" = "{ print w; m } <p> { print w; n }";
        prob_bindDr: "x <- m; f x <p> g x" = "{ x <- m; f x } <p> { x <- m; g x }";
    }
}
