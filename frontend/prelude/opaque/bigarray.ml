(* Known by its types alone. [kind] and [layout] are GADTs, so they have no constructors here. *)

type float32_elt = Float32_elt
type float64_elt = Float64_elt
type int8_signed_elt = Int8_signed_elt
type int8_unsigned_elt = Int8_unsigned_elt
type int16_signed_elt = Int16_signed_elt
type int16_unsigned_elt = Int16_unsigned_elt
type int32_elt = Int32_elt
type int64_elt = Int64_elt
type int_elt = Int_elt
type nativeint_elt = Nativeint_elt
type complex32_elt = Complex32_elt
type complex64_elt = Complex64_elt
type ('a, 'b) kind
external float32 : (float, float32_elt) kind = "Bigarray.float32"
external float64 : (float, float64_elt) kind = "Bigarray.float64"
external complex32 : (Complex.t, complex32_elt) kind = "Bigarray.complex32"
external complex64 : (Complex.t, complex64_elt) kind = "Bigarray.complex64"
external int8_signed : (int, int8_signed_elt) kind = "Bigarray.int8_signed"
external int8_unsigned : (int, int8_unsigned_elt) kind = "Bigarray.int8_unsigned"
external int16_signed : (int, int16_signed_elt) kind = "Bigarray.int16_signed"
external int16_unsigned : (int, int16_unsigned_elt) kind = "Bigarray.int16_unsigned"
external int : (int, int_elt) kind = "Bigarray.int"
external int32 : (int32, int32_elt) kind = "Bigarray.int32"
external int64 : (int64, int64_elt) kind = "Bigarray.int64"
external nativeint : (nativeint, nativeint_elt) kind = "Bigarray.nativeint"
external char : (char, int8_unsigned_elt) kind = "Bigarray.char"
external kind_size_in_bytes : ('a, 'b) kind -> int = "Bigarray.kind_size_in_bytes"
type c_layout = C_layout_typ
type fortran_layout = Fortran_layout_typ
type 'a layout
external c_layout : c_layout layout = "Bigarray.c_layout"
external fortran_layout : fortran_layout layout = "Bigarray.fortran_layout"

module Genarray = struct
  type ('a, 'b, 'c) t
  external create : ('a, 'b) kind -> 'c layout -> int array -> ('a, 'b, 'c) t = "Bigarray.Genarray.create"
  external init : ('a, 'b) kind -> 'c layout -> int array -> (int array -> 'a) -> ('a, 'b, 'c) t =
    "Bigarray.Genarray.init"
  external num_dims : ('a, 'b, 'c) t -> int = "Bigarray.Genarray.num_dims"
  external dims : ('a, 'b, 'c) t -> int array = "Bigarray.Genarray.dims"
  external nth_dim : ('a, 'b, 'c) t -> int -> int = "Bigarray.Genarray.nth_dim"
  external kind : ('a, 'b, 'c) t -> ('a, 'b) kind = "Bigarray.Genarray.kind"
  external layout : ('a, 'b, 'c) t -> 'c layout = "Bigarray.Genarray.layout"
  external change_layout : ('a, 'b, 'c) t -> 'd layout -> ('a, 'b, 'd) t = "Bigarray.Genarray.change_layout"
  external size_in_bytes : ('a, 'b, 'c) t -> int = "Bigarray.Genarray.size_in_bytes"
  external get : ('a, 'b, 'c) t -> int array -> 'a = "Bigarray.Genarray.get"
  external set : ('a, 'b, 'c) t -> int array -> 'a -> unit = "Bigarray.Genarray.set"
  external sub_left : ('a, 'b, c_layout) t -> int -> int -> ('a, 'b, c_layout) t = "Bigarray.Genarray.sub_left"
  external sub_right : ('a, 'b, fortran_layout) t -> int -> int -> ('a, 'b, fortran_layout) t =
    "Bigarray.Genarray.sub_right"
  external slice_left : ('a, 'b, c_layout) t -> int array -> ('a, 'b, c_layout) t = "Bigarray.Genarray.slice_left"
  external slice_right : ('a, 'b, fortran_layout) t -> int array -> ('a, 'b, fortran_layout) t =
    "Bigarray.Genarray.slice_right"
  external blit : ('a, 'b, 'c) t -> ('a, 'b, 'c) t -> unit = "Bigarray.Genarray.blit"
  external fill : ('a, 'b, 'c) t -> 'a -> unit = "Bigarray.Genarray.fill"
  end

module Array0 = struct
  type ('a, 'b, 'c) t
  external create : ('a, 'b) kind -> 'c layout -> ('a, 'b, 'c) t = "Bigarray.Array0.create"
  external init : ('a, 'b) kind -> 'c layout -> 'a -> ('a, 'b, 'c) t = "Bigarray.Array0.init"
  external kind : ('a, 'b, 'c) t -> ('a, 'b) kind = "Bigarray.Array0.kind"
  external layout : ('a, 'b, 'c) t -> 'c layout = "Bigarray.Array0.layout"
  external change_layout : ('a, 'b, 'c) t -> 'd layout -> ('a, 'b, 'd) t = "Bigarray.Array0.change_layout"
  external size_in_bytes : ('a, 'b, 'c) t -> int = "Bigarray.Array0.size_in_bytes"
  external get : ('a, 'b, 'c) t -> 'a = "Bigarray.Array0.get"
  external set : ('a, 'b, 'c) t -> 'a -> unit = "Bigarray.Array0.set"
  external blit : ('a, 'b, 'c) t -> ('a, 'b, 'c) t -> unit = "Bigarray.Array0.blit"
  external fill : ('a, 'b, 'c) t -> 'a -> unit = "Bigarray.Array0.fill"
  external of_value : ('a, 'b) kind -> 'c layout -> 'a -> ('a, 'b, 'c) t = "Bigarray.Array0.of_value"
  end

module Array1 = struct
  type ('a, 'b, 'c) t
  external create : ('a, 'b) kind -> 'c layout -> int -> ('a, 'b, 'c) t = "Bigarray.Array1.create"
  external init : ('a, 'b) kind -> 'c layout -> int -> (int -> 'a) -> ('a, 'b, 'c) t = "Bigarray.Array1.init"
  external dim : ('a, 'b, 'c) t -> int = "Bigarray.Array1.dim"
  external kind : ('a, 'b, 'c) t -> ('a, 'b) kind = "Bigarray.Array1.kind"
  external layout : ('a, 'b, 'c) t -> 'c layout = "Bigarray.Array1.layout"
  external change_layout : ('a, 'b, 'c) t -> 'd layout -> ('a, 'b, 'd) t = "Bigarray.Array1.change_layout"
  external size_in_bytes : ('a, 'b, 'c) t -> int = "Bigarray.Array1.size_in_bytes"
  external get : ('a, 'b, 'c) t -> int -> 'a = "Bigarray.Array1.get"
  external set : ('a, 'b, 'c) t -> int -> 'a -> unit = "Bigarray.Array1.set"
  external sub : ('a, 'b, 'c) t -> int -> int -> ('a, 'b, 'c) t = "Bigarray.Array1.sub"
  external slice : ('a, 'b, 'c) t -> int -> ('a, 'b, 'c) Array0.t = "Bigarray.Array1.slice"
  external blit : ('a, 'b, 'c) t -> ('a, 'b, 'c) t -> unit = "Bigarray.Array1.blit"
  external fill : ('a, 'b, 'c) t -> 'a -> unit = "Bigarray.Array1.fill"
  external of_array : ('a, 'b) kind -> 'c layout -> 'a array -> ('a, 'b, 'c) t = "Bigarray.Array1.of_array"
  external unsafe_get : ('a, 'b, 'c) t -> int -> 'a = "Bigarray.Array1.unsafe_get"
  external unsafe_set : ('a, 'b, 'c) t -> int -> 'a -> unit = "Bigarray.Array1.unsafe_set"
  end

module Array2 = struct
  type ('a, 'b, 'c) t
  external create : ('a, 'b) kind -> 'c layout -> int -> int -> ('a, 'b, 'c) t = "Bigarray.Array2.create"
  external init : ('a, 'b) kind -> 'c layout -> int -> int -> (int -> int -> 'a) -> ('a, 'b, 'c) t =
    "Bigarray.Array2.init"
  external dim1 : ('a, 'b, 'c) t -> int = "Bigarray.Array2.dim1"
  external dim2 : ('a, 'b, 'c) t -> int = "Bigarray.Array2.dim2"
  external kind : ('a, 'b, 'c) t -> ('a, 'b) kind = "Bigarray.Array2.kind"
  external layout : ('a, 'b, 'c) t -> 'c layout = "Bigarray.Array2.layout"
  external change_layout : ('a, 'b, 'c) t -> 'd layout -> ('a, 'b, 'd) t = "Bigarray.Array2.change_layout"
  external size_in_bytes : ('a, 'b, 'c) t -> int = "Bigarray.Array2.size_in_bytes"
  external get : ('a, 'b, 'c) t -> int -> int -> 'a = "Bigarray.Array2.get"
  external set : ('a, 'b, 'c) t -> int -> int -> 'a -> unit = "Bigarray.Array2.set"
  external sub_left : ('a, 'b, c_layout) t -> int -> int -> ('a, 'b, c_layout) t = "Bigarray.Array2.sub_left"
  external sub_right : ('a, 'b, fortran_layout) t -> int -> int -> ('a, 'b, fortran_layout) t =
    "Bigarray.Array2.sub_right"
  external slice_left : ('a, 'b, c_layout) t -> int -> ('a, 'b, c_layout) Array1.t = "Bigarray.Array2.slice_left"
  external slice_right : ('a, 'b, fortran_layout) t -> int -> ('a, 'b, fortran_layout) Array1.t =
    "Bigarray.Array2.slice_right"
  external blit : ('a, 'b, 'c) t -> ('a, 'b, 'c) t -> unit = "Bigarray.Array2.blit"
  external fill : ('a, 'b, 'c) t -> 'a -> unit = "Bigarray.Array2.fill"
  external of_array : ('a, 'b) kind -> 'c layout -> 'a array array -> ('a, 'b, 'c) t = "Bigarray.Array2.of_array"
  external unsafe_get : ('a, 'b, 'c) t -> int -> int -> 'a = "Bigarray.Array2.unsafe_get"
  external unsafe_set : ('a, 'b, 'c) t -> int -> int -> 'a -> unit = "Bigarray.Array2.unsafe_set"
  end

module Array3 = struct
  type ('a, 'b, 'c) t
  external create : ('a, 'b) kind -> 'c layout -> int -> int -> int -> ('a, 'b, 'c) t = "Bigarray.Array3.create"
  external init : ('a, 'b) kind -> 'c layout -> int -> int -> int -> (int -> int -> int -> 'a) -> ('a, 'b, 'c) t =
    "Bigarray.Array3.init"
  external dim1 : ('a, 'b, 'c) t -> int = "Bigarray.Array3.dim1"
  external dim2 : ('a, 'b, 'c) t -> int = "Bigarray.Array3.dim2"
  external dim3 : ('a, 'b, 'c) t -> int = "Bigarray.Array3.dim3"
  external kind : ('a, 'b, 'c) t -> ('a, 'b) kind = "Bigarray.Array3.kind"
  external layout : ('a, 'b, 'c) t -> 'c layout = "Bigarray.Array3.layout"
  external change_layout : ('a, 'b, 'c) t -> 'd layout -> ('a, 'b, 'd) t = "Bigarray.Array3.change_layout"
  external size_in_bytes : ('a, 'b, 'c) t -> int = "Bigarray.Array3.size_in_bytes"
  external get : ('a, 'b, 'c) t -> int -> int -> int -> 'a = "Bigarray.Array3.get"
  external set : ('a, 'b, 'c) t -> int -> int -> int -> 'a -> unit = "Bigarray.Array3.set"
  external sub_left : ('a, 'b, c_layout) t -> int -> int -> ('a, 'b, c_layout) t = "Bigarray.Array3.sub_left"
  external sub_right : ('a, 'b, fortran_layout) t -> int -> int -> ('a, 'b, fortran_layout) t =
    "Bigarray.Array3.sub_right"
  external slice_left_1 : ('a, 'b, c_layout) t -> int -> int -> ('a, 'b, c_layout) Array1.t =
    "Bigarray.Array3.slice_left_1"
  external slice_right_1 : ('a, 'b, fortran_layout) t -> int -> int -> ('a, 'b, fortran_layout) Array1.t =
    "Bigarray.Array3.slice_right_1"
  external slice_left_2 : ('a, 'b, c_layout) t -> int -> ('a, 'b, c_layout) Array2.t = "Bigarray.Array3.slice_left_2"
  external slice_right_2 : ('a, 'b, fortran_layout) t -> int -> ('a, 'b, fortran_layout) Array2.t =
    "Bigarray.Array3.slice_right_2"
  external blit : ('a, 'b, 'c) t -> ('a, 'b, 'c) t -> unit = "Bigarray.Array3.blit"
  external fill : ('a, 'b, 'c) t -> 'a -> unit = "Bigarray.Array3.fill"
  external of_array : ('a, 'b) kind -> 'c layout -> 'a array array array -> ('a, 'b, 'c) t = "Bigarray.Array3.of_array"
  external unsafe_get : ('a, 'b, 'c) t -> int -> int -> int -> 'a = "Bigarray.Array3.unsafe_get"
  external unsafe_set : ('a, 'b, 'c) t -> int -> int -> int -> 'a -> unit = "Bigarray.Array3.unsafe_set"
  end

external genarray_of_array0 : ('a, 'b, 'c) Array0.t -> ('a, 'b, 'c) Genarray.t = "Bigarray.genarray_of_array0"
external genarray_of_array1 : ('a, 'b, 'c) Array1.t -> ('a, 'b, 'c) Genarray.t = "Bigarray.genarray_of_array1"
external genarray_of_array2 : ('a, 'b, 'c) Array2.t -> ('a, 'b, 'c) Genarray.t = "Bigarray.genarray_of_array2"
external genarray_of_array3 : ('a, 'b, 'c) Array3.t -> ('a, 'b, 'c) Genarray.t = "Bigarray.genarray_of_array3"
external array0_of_genarray : ('a, 'b, 'c) Genarray.t -> ('a, 'b, 'c) Array0.t = "Bigarray.array0_of_genarray"
external array1_of_genarray : ('a, 'b, 'c) Genarray.t -> ('a, 'b, 'c) Array1.t = "Bigarray.array1_of_genarray"
external array2_of_genarray : ('a, 'b, 'c) Genarray.t -> ('a, 'b, 'c) Array2.t = "Bigarray.array2_of_genarray"
external array3_of_genarray : ('a, 'b, 'c) Genarray.t -> ('a, 'b, 'c) Array3.t = "Bigarray.array3_of_genarray"
external reshape : ('a, 'b, 'c) Genarray.t -> int array -> ('a, 'b, 'c) Genarray.t = "Bigarray.reshape"
external reshape_0 : ('a, 'b, 'c) Genarray.t -> ('a, 'b, 'c) Array0.t = "Bigarray.reshape_0"
external reshape_1 : ('a, 'b, 'c) Genarray.t -> int -> ('a, 'b, 'c) Array1.t = "Bigarray.reshape_1"
external reshape_2 : ('a, 'b, 'c) Genarray.t -> int -> int -> ('a, 'b, 'c) Array2.t = "Bigarray.reshape_2"
external reshape_3 : ('a, 'b, 'c) Genarray.t -> int -> int -> int -> ('a, 'b, 'c) Array3.t = "Bigarray.reshape_3"
