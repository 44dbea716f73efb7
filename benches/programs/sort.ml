(* Quicksort in place on an array, then the library's sort on a list of the same numbers. *)
let rec quicksort (a : int array) low high =
  if low < high then begin
    let pivot = a.((low + high) / 2) and i = ref low and j = ref high in
    while !i <= !j do
      while a.(!i) < pivot do incr i done;
      while a.(!j) > pivot do decr j done;
      if !i <= !j then begin
        let kept = a.(!i) in
        a.(!i) <- a.(!j);
        a.(!j) <- kept;
        incr i;
        decr j
      end
    done;
    quicksort a low !j;
    quicksort a !i high
  end

let () =
  let seed = ref 1 in
  let next _ = seed := ((!seed * 48_271) + 11) mod 1_000_003; !seed in
  let numbers = Array.init 300_000 next in
  let sorted = List.sort compare (Array.to_list numbers) in
  quicksort numbers 0 (Array.length numbers - 1);
  print_string (string_of_bool (Array.to_list numbers = sorted))
