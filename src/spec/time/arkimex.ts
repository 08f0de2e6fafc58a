/**
 * The additive Runge-Kutta methods, under PETSc's names.
 * The coefficients are PETSc's: Copyright (c) 1991-2021 UChicago Argonne, LLC and the PETSc Development Team (see NOTICE).
 */
import type { Butcher } from './additive.js';
import { type AdditiveMethod, butcher, type Rows } from './additive.js';

/** Both halves have the same weights. The default is the last row of the implicit one. */
function pair(order: number, explicit: Rows, implicit: Rows, rows: Partial<Butcher> = {}): AdditiveMethod {
  const { weights = implicit[implicit.length - 1], embedded } = rows;
  return {
    order,
    explicit: butcher(explicit, weights, embedded),
    implicit: butcher(implicit, weights, embedded),
  };
}

const GAMMA = 1 - Math.SQRT1_2;

/** Giraldo, Kelly and Constantinescu (2013). The methods differ in one explicit coefficient. */
const secondOrder = (a32: number): AdditiveMethod =>
  pair(2, [[], [2 * GAMMA], [1 - a32, a32]], [[0], [GAMMA, GAMMA], [Math.SQRT2 / 4, Math.SQRT2 / 4, GAMMA]], {
    embedded: [(4 - Math.SQRT2) / 8, (4 - Math.SQRT2) / 8, Math.SQRT2 / 4],
  });

/** Boscarino, Pareschi and Russo (2013), with one explicit coefficient given. */
const boscarino = (a53: number): AdditiveMethod =>
  pair(
    3,
    [[], [1], [4 / 9, 2 / 9], [1 / 4, 0, 3 / 4], [1 / 4, 0, a53, 0]],
    [[0], [1 / 2, 1 / 2], [5 / 18, -1 / 9, 1 / 2], [1 / 2, 0, 0, 1 / 2], [1 / 4, 0, 3 / 4, -1 / 2, 1 / 2]],
  );

/** PETSc 3.18 has this, which is of first order in its explicit part. */
export const MISPRINTED_BPR3 = boscarino(3 / 5);

/** Of Kennedy and Carpenter's method of third order. */
const DIAGONAL = 1767732205903 / 4055673282236;

export const ARKIMEX = {
  // Two half steps of backward Euler, with one whole step for the estimate. PETSc counts its order as 2.
  '1bee': pair(2, [[], [0], [0, 1 / 2]], [[1], [0, 1 / 2], [0, 1 / 2, 1 / 2]], { embedded: [1, 0, 0] }),
  a2: pair(2, [[], [1]], [[0], [1 / 2, 1 / 2]], { embedded: [0, 1] }),
  // Pareschi and Russo (2005).
  l2: pair(2, [[], [1]], [[GAMMA], [1 - 2 * GAMMA, GAMMA]], { weights: [1 / 2, 1 / 2], embedded: [0, 1] }),
  prssp2: pair(2, [[], [0.5], [0.5, 0.5]], [[0.25], [0, 0.25], [1 / 3, 1 / 3, 1 / 3]]),
  // Ascher, Ruuth and Spiteri (1997).
  ars122: pair(2, [[], [1 / 2]], [[0], [0, 1 / 2]], { weights: [0, 1], embedded: [1 / 2, 1 / 2] }),
  ars443: pair(
    3,
    [[], [1 / 2], [11 / 18, 1 / 18], [5 / 6, -5 / 6, 0.5], [1 / 4, 7 / 4, 3 / 4, -7 / 4]],
    [[0], [0, 1 / 2], [0, 1 / 6, 1 / 2], [0, -1 / 2, 1 / 2, 1 / 2], [0, 3 / 2, -3 / 2, 1 / 2, 1 / 2]],
  ),
  '2c': secondOrder(1 / 2),
  '2d': secondOrder(1 / 4),
  '2e': secondOrder((3 + 2 * Math.SQRT2) / 6),
  bpr3: boscarino(3 / 4),
  // These three are Kennedy and Carpenter's (2003).
  '3': pair(
    3,
    [
      [],
      [1767732205903 / 2027836641118],
      [5535828885825 / 10492691773637, 788022342437 / 10882634858940],
      [6485989280629 / 16251701735622, -4246266847089 / 9704473918619, 10755448449292 / 10357097424841],
    ],
    [
      [0],
      [DIAGONAL, DIAGONAL],
      [2746238789719 / 10658868560708, -640167445237 / 6845629431997, DIAGONAL],
      [
        1471266399579 / 7840856788654,
        -4482444167858 / 7529755066697,
        11266239266428 / 11593286722821,
        DIAGONAL,
      ],
    ],
    {
      embedded: [
        2756255671327 / 12835298489170,
        -10771552573575 / 22201958757719,
        9247589265047 / 10645013368117,
        2193209047091 / 5459859503100,
      ],
    },
  ),
  '4': pair(
    4,
    [
      [],
      [1 / 2],
      [13861 / 62500, 6889 / 62500],
      [-116923316275 / 2393684061468, -2731218467317 / 15368042101831, 9408046702089 / 11113171139209],
      [
        -451086348788 / 2902428689909,
        -2682348792572 / 7519795681897,
        12662868775082 / 11960479115383,
        3355817975965 / 11060851509271,
      ],
      [
        647845179188 / 3216320057751,
        73281519250 / 8382639484533,
        552539513391 / 3454668386233,
        3354512671639 / 8306763924573,
        4040 / 17871,
      ],
    ],
    [
      [0],
      [1 / 4, 1 / 4],
      [8611 / 62500, -1743 / 31250, 1 / 4],
      [5012029 / 34652500, -654441 / 2922500, 174375 / 388108, 1 / 4],
      [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912, 1 / 4],
      [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211, 1 / 4],
    ],
    {
      embedded: [
        4586570599 / 29645900160,
        0,
        178811875 / 945068544,
        814220225 / 1159782912,
        -3700637 / 11593932,
        61727 / 225920,
      ],
    },
  ),
  '5': pair(
    5,
    [
      [],
      [41 / 100],
      [367902744464 / 2072280473677, 677623207551 / 8224143866563],
      [1268023523408 / 10340822734521, 0, 1029933939417 / 13636558850479],
      [14463281900351 / 6315353703477, 0, 66114435211212 / 5879490589093, -54053170152839 / 4284798021562],
      [
        14090043504691 / 34967701212078,
        0,
        15191511035443 / 11219624916014,
        -18461159152457 / 12425892160975,
        -281667163811 / 9011619295870,
      ],
      [
        19230459214898 / 13134317526959,
        0,
        21275331358303 / 2942455364971,
        -38145345988419 / 4862620318723,
        -1 / 8,
        -1 / 8,
      ],
      [
        -19977161125411 / 11928030595625,
        0,
        -40795976796054 / 6384907823539,
        177454434618887 / 12078138498510,
        782672205425 / 8267701900261,
        -69563011059811 / 9646580694205,
        7356628210526 / 4942186776405,
      ],
    ],
    [
      [0],
      [41 / 200, 41 / 200],
      [41 / 400, -567603406766 / 11931857230679, 41 / 200],
      [683785636431 / 9252920307686, 0, -110385047103 / 1367015193373, 41 / 200],
      [
        3016520224154 / 10081342136671,
        0,
        30586259806659 / 12414158314087,
        -22760509404356 / 11113319521817,
        41 / 200,
      ],
      [
        218866479029 / 1489978393911,
        0,
        638256894668 / 5436446318841,
        -1179710474555 / 5321154724896,
        -60928119172 / 8023461067671,
        41 / 200,
      ],
      [
        1020004230633 / 5715676835656,
        0,
        25762820946817 / 25263940353407,
        -2161375909145 / 9755907335909,
        -211217309593 / 5846859502534,
        -4269925059573 / 7827059040749,
        41 / 200,
      ],
      [
        -872700587467 / 9133579230613,
        0,
        0,
        22348218063261 / 9555858737531,
        -1143369518992 / 8141816002931,
        -39379526789629 / 19018526304540,
        32727382324388 / 42900044865799,
        41 / 200,
      ],
    ],
    {
      embedded: [
        -975461918565 / 9796059967033,
        0,
        0,
        78070527104295 / 32432590147079,
        -548382580838 / 3424219808633,
        -33438840321285 / 15594753105479,
        3629800801594 / 4656183773603,
        4035322873751 / 18575991585200,
      ],
    },
  ),
} satisfies Record<string, AdditiveMethod>;

/** Backward Euler and Crank-Nicolson. They take all terms implicitly, and estimate their error from the step before. */
export const THETA_METHODS = {
  beuler: { order: 2, implicit: butcher([[1]], [1]), looksBack: true },
  cn: { order: 2, implicit: butcher([[0], [1 / 2, 1 / 2]], [1 / 2, 1 / 2]), looksBack: true },
} satisfies Record<string, AdditiveMethod>;
