//! The paper's model of the typed-store monad, as an interpreter of the IR.
//!
//! The store is a list of typed bindings: `cnew` appends one, and an access fails on a wrong index
//! or type. A [`Machine`] compiles each definition to register code when it is first called, and
//! runs that code on a stack of its own. [`run`] runs a whole program as `ocaml` would.

mod call;
mod code;
mod collect;
mod compare;
mod compile;
mod effects;
mod exception_text;
mod hash;
mod host;
mod interpret;
mod machine;
mod numerals;
mod op;
mod outcome;
mod prims;
mod random;
mod repeat;
mod run;
mod store;
mod value;

pub use compare::Comparison;
pub use host::{Choice, Host, NoHost};
pub use machine::{Env, Fragment, Integers, Machine, State};
pub use outcome::{Outcome, Stop};
pub use prims::{Constant, evaluate};
pub use run::{RunError, run};
pub use store::{Binding, Contents, Loc, Store, TypeKey};
pub use value::{Block, FunctionId, Head, Val, same_surface, tag_hash};
