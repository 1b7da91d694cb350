! Prints the seconds that a UMAT takes for one call: the best of many passes over the gradients in F.bin.
! The arguments are the material's constants.
program timer
  implicit none
  integer, parameter :: points = 4096, passes = 12
  real(8) :: F(3,3,points), stress(6) = 0, ddsdde(6,6), sse, spare(9) = 0
  real(8) :: props(7) = [0.5d0, 3d0, 0d0, 0d0, 0d0, 0d0, 0d0], pnewdt = 1
  character(80) :: name = 'TIMED'
  integer(8) :: start, finish, rate, best = huge(best)
  integer :: pass, k, file, nprops = 2
  character(8) :: constant
  do k = 1, command_argument_count()
    call get_command_argument(k, constant)
    read (constant, *) props(k)
    nprops = k
  end do
  open (newunit=file, file='F.bin', access='stream', status='old')
  read (file) F
  do pass = 1, passes
    call system_clock(start, rate)
    do k = 1, points
      call umat(stress, spare, ddsdde, sse, spare, spare, spare, spare, spare, spare, spare, spare, spare, spare, &
                spare, spare, spare, spare, name, 3, 3, 6, 0, props, nprops, spare, spare, pnewdt, spare, spare, &
                F(:,:,k), k, 1, 1, 1, [1, 1, 1, 0], 1)
    end do
    call system_clock(finish)
    best = min(best, finish - start)
  end do
  if (pnewdt < 1) error stop 'the UMAT refused a point'
  print *, real(best, 8)/rate/points
end program
