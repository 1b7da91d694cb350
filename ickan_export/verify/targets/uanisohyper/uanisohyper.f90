! Calls UANISOHYPER_INV as Abaqus/Standard does, once for each of n points.
recursive subroutine uanisohyper_host(sizes, letters, zeta, ainv, ua, ui1, ui2, ui3, statev) bind(c)
  use, intrinsic :: iso_c_binding
  implicit none
  integer(c_int), intent(in) :: sizes(10)  ! n, NFIBERS, NINV, INCMPFLAG, NUMSTATEV, room in UA, UI1, UI2, UI3 and STATEV
  character(kind=c_char), intent(in) :: letters(80)
  real(c_double) :: zeta(*), ainv(sizes(3), *), ua(sizes(6), *), ui1(sizes(7), *), ui2(sizes(8), *), ui3(sizes(9), *)
  real(c_double) :: statev(sizes(10), *), none(1)
  character(80) :: cmname
  integer :: k
  external uanisohyper_inv

  cmname = transfer(letters, cmname)
  none = 0
  do k = 1, sizes(1)
    call uanisohyper_inv(ainv(1, k), ua(1, k), zeta, sizes(2), sizes(3), ui1(1, k), ui2(1, k), ui3(1, k), 20d0, k, &
                         cmname, sizes(4), 1, sizes(5), statev(1, k), 0, none, none, 0, none)
  end do
end subroutine
