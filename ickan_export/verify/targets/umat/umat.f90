! Calls UMAT as Abaqus/Standard does, once for each of n points.
recursive subroutine umat_host(sizes, letters, props, dtime, drot, f_old, f_new, strain, increment, stress, ddsdde, sse, &
                               lost, pnewdt, statev) bind(c)
  use, intrinsic :: iso_c_binding
  implicit none
  integer(c_int), intent(in) :: sizes(9)  ! n, NDI, NSHR, NSTATV, NLGEOM, room in STRESS, DDSDDE and STATEV, NPROPS
  character(kind=c_char), intent(in) :: letters(80)
  real(c_double) :: f_old(3, 3, *), f_new(3, 3, *), strain(sizes(2) + sizes(3), *), increment(sizes(2) + sizes(3), *)
  real(c_double) :: stress(sizes(6), *), ddsdde(sizes(7), *), sse(*), pnewdt(*), statev(sizes(8), *)
  real(c_double) :: lost(2, *), dtime, rpl, ddsddt(6), drplde(6), drpldt, time(2), predef(1), dpred(1), props(*)
  real(c_double) :: coords(3), drot(3, 3, *)
  character(80) :: cmname
  integer :: point, jstep(4)
  external umat

  cmname = transfer(letters, cmname)
  jstep = [1, 1, sizes(5), 0]
  rpl = 0; ddsddt = 0; drplde = 0; drpldt = 0
  time = 0.5d0; predef = 0; dpred = 0; coords = 1
  do point = 1, sizes(1)
    call umat(stress(1, point), statev(1, point), ddsdde(1, point), sse(point), lost(1, point), lost(2, point), &
              rpl, ddsddt, drplde, drpldt, strain(1, point), increment(1, point), time, dtime, &
              20d0, 0d0, predef, dpred, cmname, sizes(2), sizes(3), sizes(2) + sizes(3), sizes(4), props, sizes(9), &
              coords, drot(1, 1, point), pnewdt(point), 1d0, f_old(1, 1, point), f_new(1, 1, point), &
              point, 1, 1, 1, jstep, 1)
  end do
end subroutine
