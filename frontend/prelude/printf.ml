(* Nothing is written until the last argument arrives. *)

let kfprintf finish channel (format : ('a, out_channel, unit, 'd) format4) : 'a =
  CamlinternalFormatBasics.gather format (fun pieces ->
    CamlinternalFormatBasics.emit output_string flush channel pieces;
    finish channel)

let kbprintf finish buffer (format : ('a, Buffer.t, unit, 'd) format4) : 'a =
  CamlinternalFormatBasics.gather format (fun pieces ->
    CamlinternalFormatBasics.emit Buffer.add_string ignore buffer pieces;
    finish buffer)

let ksprintf finish (format : ('a, unit, string, 'd) format4) : 'a =
  CamlinternalFormatBasics.gather format (fun pieces -> finish (CamlinternalFormatBasics.render pieces))

let ikfprintf finish (target : 'b) (format : ('a, 'b, 'c, 'd) format4) : 'a =
  CamlinternalFormatBasics.gather format (fun _ -> finish target)

let fprintf channel (format : ('a, out_channel, unit) format) = kfprintf ignore channel format
let printf format = fprintf stdout format
let eprintf format = fprintf stderr format
let sprintf (format : ('a, unit, string) format) = ksprintf (fun text -> text) format
let bprintf buffer (format : ('a, Buffer.t, unit) format) = kbprintf ignore buffer format
let ifprintf target format = ikfprintf ignore target format
let ibprintf buffer (format : ('a, Buffer.t, unit) format) = ikfprintf ignore buffer format
let ikbprintf finish buffer (format : ('a, Buffer.t, unit, 'd) format4) = ikfprintf finish buffer format
let kprintf finish format = ksprintf finish format
