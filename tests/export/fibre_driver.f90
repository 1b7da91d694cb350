! Reads the name, NDI, NTENS, the constants and F (row by row); prints W, the flag, STRESS and DDSDDE for each F.
program driver
  implicit none
  real(8) :: F(3,3), stress(9), ddsdde(36), sse, flag(1), spare(9) = 0, props(2), pnewdt = 1
  character(80) :: name
  integer :: ndi, ntens, nprops, status
  read (*, *) name, ndi, ntens, nprops, props(:nprops)
  do
    read (*, *, iostat=status) F
    if (status /= 0) exit
    call umat(stress, flag, ddsdde, sse, spare, spare, spare, spare, spare, spare, spare, spare, spare, spare, &
              spare, spare, spare, spare, name, ndi, ntens - ndi, ntens, 1, props, nprops, spare, spare, pnewdt, &
              spare, spare, transpose(F), 1, 1, 1, 1, [1, 1, 1, 0], 1)
    print '(*(es26.17e3))', sse, flag, stress(:ntens), ddsdde(:ntens**2)
  end do
end program
