(* The constants are those of bytecode on a 64-bit little-endian machine. *)

type backend_type = Native | Bytecode | Other of string

let backend_type = Bytecode
let word_size = 64
let int_size = 63
let big_endian = false
let max_string_length = 144115188075855863
let max_array_length = 18014398509481983
let max_floatarray_length = 18014398509481983
external opaque_identity : 'a -> 'a = "%identity"

(* Known by their types alone *)

external argv : string array = "Sys.argv"
external executable_name : string = "Sys.executable_name"
external file_exists : string -> bool = "Sys.file_exists"
external is_directory : string -> bool = "Sys.is_directory"
external remove : string -> unit = "Sys.remove"
external rename : string -> string -> unit = "Sys.rename"
external getenv : string -> string = "Sys.getenv"
external getenv_opt : string -> string option = "Sys.getenv_opt"
external command : string -> int = "Sys.command"
external time : unit -> float = "Sys.time"
external chdir : string -> unit = "Sys.chdir"
external mkdir : string -> int -> unit = "Sys.mkdir"
external rmdir : string -> unit = "Sys.rmdir"
external getcwd : unit -> string = "Sys.getcwd"
external readdir : string -> string array = "Sys.readdir"
external interactive : bool ref = "Sys.interactive"
external os_type : string = "Sys.os_type"
external unix : bool = "Sys.unix"
external win32 : bool = "Sys.win32"
external cygwin : bool = "Sys.cygwin"
external runtime_variant : unit -> string = "Sys.runtime_variant"
external runtime_parameters : unit -> string = "Sys.runtime_parameters"
type signal_behavior = Signal_default | Signal_ignore | Signal_handle of (int -> unit)
external signal : int -> signal_behavior -> signal_behavior = "Sys.signal"
external set_signal : int -> signal_behavior -> unit = "Sys.set_signal"
external sigabrt : int = "Sys.sigabrt"
external sigalrm : int = "Sys.sigalrm"
external sigfpe : int = "Sys.sigfpe"
external sighup : int = "Sys.sighup"
external sigill : int = "Sys.sigill"
external sigint : int = "Sys.sigint"
external sigkill : int = "Sys.sigkill"
external sigpipe : int = "Sys.sigpipe"
external sigquit : int = "Sys.sigquit"
external sigsegv : int = "Sys.sigsegv"
external sigterm : int = "Sys.sigterm"
external sigusr1 : int = "Sys.sigusr1"
external sigusr2 : int = "Sys.sigusr2"
external sigchld : int = "Sys.sigchld"
external sigcont : int = "Sys.sigcont"
external sigstop : int = "Sys.sigstop"
external sigtstp : int = "Sys.sigtstp"
external sigttin : int = "Sys.sigttin"
external sigttou : int = "Sys.sigttou"
external sigvtalrm : int = "Sys.sigvtalrm"
external sigprof : int = "Sys.sigprof"
external sigbus : int = "Sys.sigbus"
external sigpoll : int = "Sys.sigpoll"
external sigsys : int = "Sys.sigsys"
external sigtrap : int = "Sys.sigtrap"
external sigurg : int = "Sys.sigurg"
external sigxcpu : int = "Sys.sigxcpu"
external sigxfsz : int = "Sys.sigxfsz"
exception Break
external catch_break : bool -> unit = "Sys.catch_break"
external ocaml_version : string = "Sys.ocaml_version"
external enable_runtime_warnings : bool -> unit = "Sys.enable_runtime_warnings"
external runtime_warnings_enabled : unit -> bool = "Sys.runtime_warnings_enabled"
