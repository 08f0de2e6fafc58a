// Diffusion of velocity and potential temperature.
fn viscous_variables(cell: Cell) -> State {
  var q = specific_values(cell);
  q[0] = 0.0;
  return q;
}

// HyPar multiplies by the spacing where it should divide.
fn viscous_flux(cell: Cell, gradient: Gradient, axis: u32) -> State {
  return scaled(VISCOSITY * density_of(cell) * select(1.0, square(cell.spacing[axis]), MATCH_HYPAR), gradient[axis]);
}
