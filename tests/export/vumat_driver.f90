! One increment of the VUMAT, as a block of n points.
subroutine explicit(sizes, letters, clock, strain, old_U, new_U, state, energies, stress) bind(c)
  use, intrinsic :: iso_c_binding, only: c_char, c_int
  implicit none
  integer(c_int) :: sizes(4)  ! n, nshr, nstatev, the constant
  character(kind=c_char) :: letters(80)
  real(8) :: clock(2), strain(*), old_U(*), new_U(*), state(sizes(1), sizes(3)), energies(sizes(1), 3), stress(*)
  real(8) :: none(9*sizes(1)), old(sizes(1), sizes(3)), before(sizes(1), 2)
  character(80) :: name
  external vumat

  name = transfer(letters, name)
  none = 0
  old = state
  state = -7
  before = energies(:, 1:2)
  call vumat(sizes(1), 3, sizes(2), sizes(3), 0, 1, 0, clock(1), clock(1), clock(2), name, none, none, &
             [real(sizes(4), 8)], energies(:, 3), strain, none, none, old_U, none, none, none, old, before(:, 1), &
             before(:, 2), none, new_U, none, none, stress, state, energies(:, 1), energies(:, 2))
end subroutine
