! Calls VUMAT as Abaqus/Explicit does, for one block. The include file sets the kind of every real.
recursive subroutine vumat_host(sizes, letters, clock, density, strain_inc, stretch_old, defgrad_old, stress_old, state_old, &
                      energy_old, dissipated_old, stretch_new, defgrad_new, stress_new, state_new, energy_new, &
                      dissipated_new) bind(c)
  use, intrinsic :: iso_c_binding, only: c_char, c_int
  include 'vaba_param.inc'
  integer(c_int), intent(in) :: sizes(6)  ! nblock, ndir, nshr, nstatev, nprops, the one constant
  character(kind=c_char), intent(in) :: letters(80)
  dimension clock(3)  ! stepTime, totalTime, dt
  dimension density(*), strain_inc(*), stretch_old(*), defgrad_old(*), stress_old(*), state_old(*), energy_old(*)
  dimension stretch_new(*), defgrad_new(*), stress_new(*), state_new(*), energy_new(*), dissipated_new(*)
  dimension dissipated_old(*), zeros(3*sizes(1)), ones(3*sizes(1)), props(1)
  character(80) :: cmname
  external vumat

  cmname = transfer(letters, cmname)
  zeros = 0
  ones = 1
  props = sizes(6)
  call vumat(sizes(1), sizes(2), sizes(3), sizes(4), 0, sizes(5), 0, clock(1), clock(2), clock(3), cmname, ones, &
             ones, props, density, strain_inc, zeros, zeros, stretch_old, defgrad_old, zeros, &
             stress_old, state_old, energy_old, dissipated_old, zeros, stretch_new, defgrad_new, zeros, &
             stress_new, state_new, energy_new, dissipated_new)
end subroutine
