! Calls a routine with the arguments of umat_user as CalculiX 2.20 does, once for each of n points.
recursive subroutine calculix_host(address, sizes, letters, pgauss, orab, dtime, emec, xkl, vj, stre, stiff, &
                                   xstateini, xstate, pnewdt) bind(c)
  use, intrinsic :: iso_c_binding
  implicit none
  type(c_funptr), value :: address
  integer(c_int), intent(in) :: sizes(6)  ! n, icmd, nstate_, room in stre and stiff, iorien
  character(kind=c_char), intent(in) :: letters(80)
  real(c_double) :: emec(6, *), xkl(3, 3, *), vj(*), stre(sizes(4), *), stiff(sizes(5), *), xstate(*), pnewdt(*)
  real(c_double) :: pgauss(3), orab(7, *), dtime, xstateini(*)
  integer, parameter :: points = 8  ! of one element; the state variables are xstate(nstate_, points, element)
  real(c_double) :: elconloc(21), zeros(7), xokl(3, 3)
  integer, allocatable :: ipkon(:)
  character(80) :: amat
  integer :: k
  procedure(), pointer :: routine

  call c_f_procpointer(address, routine)
  amat = transfer(letters, amat)
  allocate (ipkon(sizes(1)), source=0)
  elconloc = 0
  zeros = 0
  xokl = reshape([1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 3])
  do k = 1, sizes(1)
    call routine(amat, (k - 1)/points + 1, mod(k - 1, points) + 1, -101, elconloc, emec(1, k), zeros, zeros, &
                 xokl, 1d0, xkl(1, 1, k), vj(k), [0, 0], 0d0, dtime, 0.5d0, 0d0, sizes(2), 0, [points, 3, 1], &
                 sizes(3), xstateini, xstate, stre(1, k), stiff(1, k), sizes(6), pgauss, orab, pnewdt(k), ipkon)
  end do
end subroutine
