/** Small cases of each model, with the schemes and boundaries that the digests of the first releases took in. */
const cube = (ndims, cells = 8) => ({ domain: Array(ndims).fill([0.25, 1]), cells, end: 0.01 });
const [LINE, SQUARE] = [cube(1), cube(2)];
const ADR = 'linear-advection-diffusion-reaction';
const wave = (x) => 2 + Math.sin(x);
const air = (x) => ({ density: 1 + x, pressure: 2 });
const TUBE = { ...LINE, model: 'euler1d', initial: air };
const BOX = { ...SQUARE, model: 'navierstokes2d', initial: air, boundaries: 'slip-wall' };
const pool = (x) => ({ depth: 1 - x / 4 });

export const EARLIER_CASES = {
  tube: TUBE,
  'tube with choices': {
    ...TUBE,
    physics: { gamma: 1.2, upwinding: 'llf-char' },
    weno: { mapped: true, epsilon: 1e-8 },
    solver: { time_scheme: 'rk', time_scheme_type: '44', hyp_interp_type: 'components' },
    positivity: true,
  },
  'tube in volumes': { ...TUBE, scheme: 'muscl2', riemann: 'hllc', muscl: { limiter: 'vanleer' }, cfl: 0.3 },
  'tube with an estimate': { ...TUBE, dt: 1e-3, solver: { time_scheme: 'glm-gee', time_scheme_type: '35' } },
  'tube with an inflow': {
    ...TUBE,
    boundaries: {
      left: { type: 'supersonic-inflow', density: 1, velocity: [3], pressure: 1 },
      right: { type: 'subsonic-outflow', pressure: 2 },
    },
  },
  'tube with a pulse': {
    ...TUBE,
    boundaries: { left: 'slip-wall', right: { type: 'subsonic-outflow', pressure: ({ t }) => 2 + t } },
  },
  'gas under gravity': {
    ...LINE,
    model: 'euler1d',
    physics: { gravity: 1 },
    boundaries: 'slip-wall',
    initial: (x) => ({ density: 1, pressure: 2 - x }),
  },
  'spherical gas with a dye': { ...TUBE, symmetry: 'spherical', scalars: ['dye'], boundaries: 'slip-wall' },
  'plane gas': { ...BOX, model: 'euler2d' },
  'viscous gas': { ...BOX, physics: { Re: 100, Minf: 0.3, upwinding: 'rusanov' }, boundaries: 'noslip-wall' },
  'stratified gas': { ...BOX, physics: { gravity: [0, 0.5], HB: 2, p_ref: 2, upwinding: 'llf-char' } },
  'gas round a body': { ...BOX, cells: 24, body: { circle: { centre: [0.6, 0.6], radius: 0.15 } } },
  'implicit sound': { ...BOX, physics: { upwinding: 'rusanov' }, implicit: 'sound' },
  'gas in space': { ...cube(3), model: 'navierstokes3d', initial: air, physics: { upwinding: 'llf-char' } },
  'water on a bed': {
    ...LINE,
    model: 'shallow-water-1d',
    fields: { topography: (x) => x / 4 },
    boundaries: 'extrapolate',
    initial: pool,
  },
  'turning water': {
    ...SQUARE,
    model: 'shallow-water-2d',
    physics: { gravity: 9.8, coriolis_fhat: 0.1, coriolis_beta: 0.2 },
    initial: pool,
  },
  atmosphere: { ...SQUARE, model: 'numa2d', boundaries: 'numa-nfbc', initial: (x) => [0, x / 100, 0, 0] },
  plasma: { ...SQUARE, model: 'mhd', initial: () => ({ density: 1, pressure: 1, magnetic: [1, 0, 0] }) },
  advection: { ...LINE, model: ADR, physics: { advection: -1, diffusion: 0.1 }, initial: wave },
  'advection by a field': { ...LINE, model: ADR, fields: { advection: (x) => x }, initial: wave },
  'implicit diffusion': {
    ...LINE,
    model: ADR,
    physics: { diffusion: 1 },
    implicit: 'diffusion',
    initial: wave,
  },
  burgers: {
    ...LINE,
    model: 'burgers',
    physics: { viscosity: 0.1 },
    boundaries: { type: 'dirichlet', values: [2] },
    initial: wave,
  },
  acoustics: { ...LINE, model: 'acoustics', fields: { material: wave }, initial: (x) => [x, 0] },
  'oil and water': {
    ...LINE,
    model: 'buckley-leverett',
    physics: { viscosity_ratio: 0.3 },
    initial: (x) => x,
  },
  'porous medium': { ...LINE, model: 'porous-medium', physics: { m: 3 }, initial: wave },
  vlasov: { ...SQUARE, model: 'vlasov', physics: { self_consistent_electric_field: true }, initial: wave },
  gowdy: { ...LINE, model: 'gowdy', physics: { tau0: 0.5 }, initial: (x) => [x, 0, 0, 0, 0] },
  'double well': { ...LINE, model: 'fp-double-well', physics: { q: 0.2 }, initial: wave },
  'faulted line': { ...SQUARE, model: 'fp-power-system', initial: wave },
  'one bus': { ...SQUARE, model: 'fp-power-system-1bus', initial: wave },
  'three buses': { ...cube(4, 5), model: 'fp-power-system-3bus', initial: wave },
  'own equations': {
    ...LINE,
    wgsl: {
      name: 'own',
      text: 'fn source(cell: Cell) -> State { return State(-cell.u[0]); }',
    },
    initial: wave,
  },
};
