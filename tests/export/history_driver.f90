! One increment of a UMAT at each of n points, with its state and its energies SSE, SPD and SCD.
subroutine increment(sizes, letters, props, dt, F, stress, ddsdde, statev, energies, pnewdt) bind(c)
  use, intrinsic :: iso_c_binding
  implicit none
  integer(c_int) :: sizes(5)  ! n, NDI, NTENS, NSTATV, NPROPS
  character(kind=c_char) :: letters(80)
  real(c_double) :: props(*), dt, F(9,*), stress(9,*), ddsdde(sizes(3)**2,*), statev(sizes(4),*), energies(3,*), pnewdt(*)
  real(c_double) :: spare(9)
  character(80) :: name
  integer :: k
  name = transfer(letters, name)
  spare = 0
  do k = 1, sizes(1)
    call umat(stress(1,k), statev(1,k), ddsdde(1,k), energies(1,k), energies(2,k), energies(3,k), spare, spare, spare, &
              spare, spare, spare, spare, dt, spare, spare, spare, spare, name, sizes(2), sizes(3) - sizes(2), sizes(3), &
              sizes(4), props, sizes(5), spare, spare, pnewdt(k), spare, spare, F(1,k), k, 1, 1, 1, [1, 1, 1, 0], 1)
  end do
end subroutine
