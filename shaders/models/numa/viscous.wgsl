// Diffusion of velocity and potential temperature.
fn viscous_variables(cell: Cell) -> State {
  var q = specific_values(cell);
  q[0] = 0.0;
  return q;
}

// HyPar multiplies by the spacing where it should divide.
fn diffusivity(cell: Cell, first: u32, second: u32) -> real {
  return select(0.0, VISCOSITY * select(1.0, square(cell.spacing[first]), VISCOSITY_TIMES_SPACING), first == second);
}

fn viscous_flux(cell: Cell, gradient: Gradient, axis: u32) -> State {
  return scaled(density_of(cell) * diffusivity(cell, axis, axis), gradient[axis]);
}
