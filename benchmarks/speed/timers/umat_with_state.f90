! As umat.f90, with state. Before each pass every point is taken to twice its strain, so that the timed increment unloads.
program timer
  implicit none
  integer, parameter :: points = 4096, passes = 12, states = 38, batch = 256
  real(8) :: F(3,3,points), peak(3,3,points), statev(states,batch)
  real(8) :: stress(6) = 0, ddsdde(6,6), sse, spd = 0, scd = 0, spare(9) = 0, pnewdt = 1
  character(80) :: name = 'TIMED'
  integer(8) :: start, finish, rate, total, best = huge(best)
  integer :: pass, k, first, file
  open (newunit=file, file='F.bin', access='stream', status='old')
  read (file) F
  do k = 1, points
    peak(:,:,k) = matmul(transpose(F(:,:,k)), F(:,:,k))
  end do
  do pass = 1, passes
    total = 0
    do first = 1, points, batch
      statev = 0
      call increment(peak(:,:,first:))
      call system_clock(start, rate)
      call increment(F(:,:,first:))
      call system_clock(finish)
      total = total + finish - start
    end do
    best = min(best, total)
  end do
  if (pnewdt < 1) error stop 'the UMAT refused a point'
  print *, real(best, 8)/rate/points
contains
  subroutine increment(to)
    real(8) :: to(3,3,batch)
    do k = 1, batch
      call umat(stress, statev(:,k), ddsdde, sse, spd, scd, spare, spare, spare, spare, spare, spare, spare, 0.5d0, &
                spare, spare, spare, spare, name, 3, 3, 6, states, spare, 0, spare, spare, pnewdt, spare, spare, &
                to(:,:,k), k, 1, 1, 1, [1, 1, 1, 0], 1)
    end do
  end subroutine
end program
