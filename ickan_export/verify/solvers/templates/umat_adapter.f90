! Hosts an unchanged Abaqus UMAT on CalculiX's own interface, as the material @LIB_ADAPTER@CMNAME.
!
! CalculiX's ABAQUSNL interface cannot: it takes the stress in other axes, and the tangent for another rate.
! Here the UMAT gets the triangular F with F^T F = I + 2E, and its results are pulled back to S and dS/dE.
! Under a rectangular *ORIENTATION it is called as Abaqus calls a solid: with that F = R U in the local axes, it gets
! R^T F R, and answers in the local axes turned by R.
recursive subroutine adapter(amat, iel, iint, kode, elconloc, emec, emec0, beta, xokl, voj, xkl, vj, ithermal, t1l, dtime, &
                   time, ttime, icmd, ielas, mi, nstate, xstateini, xstate, stre, stiff, iorien, pgauss, orab, &
                   pnewdt, ipkon) bind(c, name="ADAPTER")
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int
  implicit none
  character(kind=c_char) :: amat(80)
  integer(c_int) :: iel, iint, kode, ithermal(*), icmd, ielas, mi(*), nstate, iorien, ipkon(*)
  real(c_double) :: elconloc(*), emec(6), emec0(6), beta(6), xokl(3, 3), voj, xkl(3, 3), vj, t1l, dtime, time, ttime
  real(c_double) :: xstateini(*), xstate(*), stre(6), stiff(21), pgauss(3), orab(7, *), pnewdt

  integer, parameter :: row(6) = [1, 2, 3, 1, 1, 2], column(6) = [1, 2, 3, 2, 3, 3]
  integer, parameter :: voigt(3, 3) = reshape([1, 4, 5, 4, 2, 6, 5, 6, 3], [3, 3])
  real(c_double), parameter :: eye(3, 3) = reshape([1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 3])
  character(80) :: cmname
  real(c_double) :: f(3, 3), g(3, 3), pull(6, 6), stress(6), ddsdde(6, 6), dstran(6), cutback, volume, q(3, 3), r(3, 3), e(3, 3)
  real(c_double) :: statev(nstate + 1), sse, spd, scd, rpl, ddsddt(6), drplde(6), drpldt
  real(c_double), parameter :: zeros(6) = 0
  integer :: a, b, i, j, k, l, first

  cmname = transfer(amat, cmname)
  cmname = cmname(index(cmname, "@", back=.true.) + 1:)

  q = eye
  if (iorien > 0) then
    if (orab(7, iorien) < 0) error stop "ERROR: the adapter takes only rectangular orientations"
    q(:, 1) = orab(1:3, iorien)/norm2(orab(1:3, iorien))
    q(:, 3) = cross(q(:, 1), orab(4:6, iorien))
    q(:, 3) = q(:, 3)/norm2(q(:, 3))
    q(:, 2) = cross(q(:, 3), q(:, 1))
  end if
  e = matmul(transpose(q), matmul(reshape(emec([voigt]), [3, 3]), q))

  f = 0
  f(1, 1) = sqrt(1 + 2*e(1, 1))
  f(1, 2:3) = 2*e(1, 2:3)/f(1, 1)
  f(2, 2) = sqrt(1 + 2*e(2, 2) - f(1, 2)**2)
  f(2, 3) = (2*e(2, 3) - f(1, 2)*f(1, 3))/f(2, 2)
  f(3, 3) = sqrt(1 + 2*e(3, 3) - f(1, 3)**2 - f(2, 3)**2)
  volume = f(1, 1)*f(2, 2)*f(3, 3)

  g = 0
  do i = 3, 1, -1
    g(i, :) = (eye(i, :) - matmul(f(i, :), g))/f(i, i)
  end do

  if (iorien > 0) then
    r = f
    do i = 1, 20  ! the mean of a matrix and its inverse transpose tends to its rotation
      e = reshape([cross(r(:, 2), r(:, 3)), cross(r(:, 3), r(:, 1)), cross(r(:, 1), r(:, 2))], [3, 3])
      r = (r + e/dot_product(r(:, 1), e(:, 1)))/2
    end do
    f = matmul(transpose(r), matmul(f, r))
    g = matmul(q, matmul(g, r))
  end if

  dstran = [(f(row(a), column(a)) - eye(row(a), column(a)), a = 1, 6)]
  first = nstate*(iint - 1 + mi(1)*(iel - 1))
  statev(:nstate) = xstateini(first + 1:first + nstate)
  stress = 0
  sse = 0
  spd = 0
  scd = 0
  cutback = huge(cutback)
  call umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, zeros, dstran, [time, ttime], dtime, &
            t1l, zeros(1), zeros, zeros, cmname, 3, 3, 6, nstate, elconloc, -kode - 100, pgauss, eye, cutback, 1d0, eye, &
            f, iel, iint, 1, 1, [1, 1, 1, 0], 1)
  xstate(first + 1:first + nstate) = statev(:nstate)
  if (cutback < 1) then
    pnewdt = cutback
    g = q
    volume = 1
  end if

  do b = 1, 6
    do a = 1, 6
      i = row(a); j = column(a); k = row(b); l = column(b)
      pull(a, b) = g(i, k)*g(j, l) + merge(g(i, l)*g(j, k), 0d0, k /= l)
      ! From the Jaumann rate of the Kirchhoff stress to the Truesdell rate
      ddsdde(a, b) = ddsdde(a, b) - (eye(i, k)*stress(voigt(j, l)) + stress(voigt(i, k))*eye(j, l) &
                                     + eye(i, l)*stress(voigt(j, k)) + stress(voigt(i, l))*eye(j, k))/2
    end do
  end do

  stre = volume*matmul(pull, stress)
  if (icmd == 3) return
  ddsdde = volume*matmul(pull, matmul(ddsdde, transpose(pull)))
  stiff = [((ddsdde(a, b), a = 1, b), b = 1, 6)]

contains

  pure function cross(u, v)
    real(c_double), intent(in) :: u(3), v(3)
    real(c_double) :: cross(3)
    cross = cshift(u, 1)*cshift(v, 2) - cshift(u, 2)*cshift(v, 1)
  end function
end subroutine
