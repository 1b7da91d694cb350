! A hand-written UMAT for W = sum_i 2 mu_i/alpha_i^2 (l1^alpha_i + l2^alpha_i + l3^alpha_i - 3) + K/2 (J - 1)^2 on 3D
! elements, with three terms in the isochoric stretches l. PROPS = (mu1, alpha1, mu2, alpha2, mu3, alpha3, K).
!
! With t the principal Kirchhoff stresses and n their axes, the tangent of the Jaumann rate is
!   J c = sum_ab dt_a/dln(l_b) n_a n_a x n_b n_b + sum_(a<b) G_ab (n_a n_b + n_b n_a) x (n_a n_b + n_b n_a),
!   2 G_ab = (t_a - t_b) (l_a^2 + l_b^2)/(l_a^2 - l_b^2), or its limit where two stretches meet.
! It is written for speed: no iteration, and 3 logarithms and 6 exponentials in place of 10 general powers.
subroutine umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, stran, dstran, &
                time, dtime, temp, dtemp, predef, dpred, cmname, ndi, nshr, ntens, nstatv, props, nprops, &
                coords, drot, pnewdt, celent, dfgrd0, f, noel, npt, layer, kspt, kstep, kinc)
  implicit double precision (a-h, o-z)
  character(80) cmname
  dimension stress(6), statev(*), ddsdde(6,6), ddsddt(*), drplde(*), stran(*), dstran(*), time(2)
  dimension predef(*), dpred(*), props(*), coords(3), drot(3,3), dfgrd0(3,3), f(3,3)
  dimension b(6), e(3), v(3,3), p(3), t(3), h(3), g(3), axial(6,3), shear(6,3), dev(6,3)
  integer, parameter :: next(3) = [2, 3, 1]

  aj = f(1,1)*(f(2,2)*f(3,3) - f(2,3)*f(3,2)) - f(1,2)*(f(2,1)*f(3,3) - f(2,3)*f(3,1)) &
     + f(1,3)*(f(2,1)*f(3,2) - f(2,2)*f(3,1))
  b(1) = sum(f(1,:)**2);     b(2) = sum(f(2,:)**2);     b(3) = sum(f(3,:)**2)
  b(4) = sum(f(1,:)*f(2,:)); b(5) = sum(f(1,:)*f(3,:)); b(6) = sum(f(2,:)*f(3,:))
  volume = log(aj)/3
  call eigen(b, e, v)
  strain1 = log(e(1))/2 - volume
  strain2 = log(e(2))/2 - volume

  sse = props(7)/2*(aj - 1)**2
  t = 0
  h = 0
  do i = 1, 5, 2
    alpha = props(i + 1)
    p(1) = exp(alpha*strain1)
    p(2) = exp(alpha*strain2)
    p(3) = 1/(p(1)*p(2))
    factor = 2*props(i)/alpha
    sse = sse + factor/alpha*(sum(p) - 3)
    t = t + factor*p
    h = h + 2*props(i)*p
  end do
  over = 1/aj
  t = t*over
  h = h*over

  !GCC$ unroll 3
  do i = 1, 3
    j = next(i)
    if (abs(e(i) - e(j)) > 1d-6*e(i)) then
      g(i) = (t(i) - t(j))*(e(i) + e(j))/(2*(e(i) - e(j)))
    else
      g(i) = (h(i) + h(j))/4
    end if
    axial(1:3,i) = v(:,i)**2
    axial(4,i) = v(1,i)*v(2,i); axial(5,i) = v(1,i)*v(3,i); axial(6,i) = v(2,i)*v(3,i)
    dev(1:3,i) = axial(1:3,i) - 1d0/3
    dev(4:6,i) = axial(4:6,i)
    shear(1:3,i) = 2*v(:,i)*v(:,j)
    shear(4,i) = v(1,i)*v(2,j) + v(2,i)*v(1,j)
    shear(5,i) = v(1,i)*v(3,j) + v(3,i)*v(1,j)
    shear(6,i) = v(2,i)*v(3,j) + v(3,i)*v(2,j)
  end do

  stress = t(1)*dev(:,1) + t(2)*dev(:,2) + t(3)*dev(:,3)
  stress(1:3) = stress(1:3) + props(7)*(aj - 1)
  do j = 1, 6
    ddsdde(:,j) = h(1)*dev(j,1)*dev(:,1) + h(2)*dev(j,2)*dev(:,2) + h(3)*dev(j,3)*dev(:,3) &
                + g(1)*shear(j,1)*shear(:,1) + g(2)*shear(j,2)*shear(:,2) + g(3)*shear(j,3)*shear(:,3)
  end do
  ddsdde(1:3,1:3) = ddsdde(1:3,1:3) + props(7)*(2*aj - 1)

contains

  ! The eigenvalue that lies furthest from the others comes from Cardano's formula, and its axis from a cross product.
  ! One Jacobi rotation in the plane across that axis gives the other two, however close they are.
  subroutine eigen(b, e, v)
    dimension b(6), e(3), v(3,3), d(3), adj(3,3), u(3), w(3), bu(3)
    centre = (b(1) + b(2) + b(3))/3
    d = b(1:3) - centre
    square = (sum(d**2) + 2*sum(b(4:6)**2))/6
    if (square < 1d-30*centre**2) then
      e = centre
      v = reshape([1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 3])
      return
    end if
    radius = sqrt(square)
    det = d(1)*(d(2)*d(3) - b(6)**2) - b(4)*(b(4)*d(3) - b(5)*b(6)) + b(5)*(b(4)*b(6) - d(2)*b(5))
    apart = sign(2*radius*cos(acos(min(abs(det)/(2*square*radius), 1d0))/3), det)
    e(1) = centre + apart
    d = d - apart
    adj(1,1) = d(2)*d(3) - b(6)**2;   adj(2,2) = d(1)*d(3) - b(5)**2;   adj(3,3) = d(1)*d(2) - b(4)**2
    adj(1,2) = b(5)*b(6) - b(4)*d(3); adj(1,3) = b(4)*b(6) - b(5)*d(2); adj(2,3) = b(4)*b(5) - b(6)*d(1)
    adj(2,1) = adj(1,2);              adj(3,1) = adj(1,3);              adj(3,2) = adj(2,3)
    k = merge(1, 2, adj(1,1) > adj(2,2))
    k = merge(k, 3, adj(k,k) > adj(3,3))
    v(:,1) = adj(:,k)*(1/sqrt(sum(adj(:,k)**2)))
    ! Two axes across it, with no branch (Duff et al. 2017).
    side = sign(1d0, v(3,1))
    r = -1/(side + v(3,1))
    u(1) = 1 + side*v(1,1)**2*r; u(2) = side*v(1,1)*v(2,1)*r; u(3) = -side*v(1,1)
    w(1) = v(1,1)*v(2,1)*r;      w(2) = side + v(2,1)**2*r;   w(3) = -v(2,1)
    bu(1) = b(1)*u(1) + b(4)*u(2) + b(5)*u(3)
    bu(2) = b(4)*u(1) + b(2)*u(2) + b(6)*u(3)
    bu(3) = b(5)*u(1) + b(6)*u(2) + b(3)*u(3)
    uu = sum(u*bu)
    uw = sum(w*bu)
    ww = 3*centre - e(1) - uu
    half = (ww - uu)/2
    tangent = uw/sign(abs(half) + sqrt(half**2 + uw**2) + tiny(uw), half)
    e(2) = uu - tangent*uw
    e(3) = ww + tangent*uw
    cosine = 1/sqrt(1 + tangent**2)
    v(:,2) = cosine*(u - tangent*w)
    v(:,3) = cosine*(w + tangent*u)
  end subroutine
end subroutine
