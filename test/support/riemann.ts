import { GAMMA } from './cases.js';

/**
 * The exact solution of a Riemann problem for the Euler equations, as [density, velocity, pressure] at x / t
 * (Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4).
 */
export function exactRiemann(left, right) {
  const sound = ([density, , pressure]) => Math.sqrt((GAMMA * pressure) / density);
  const mu = (GAMMA - 1) / (GAMMA + 1);
  const power = (GAMMA - 1) / (2 * GAMMA);
  const change = (p, state) =>
    p > state[2]
      ? (p - state[2]) * Math.sqrt(2 / ((GAMMA + 1) * state[0] * (p + mu * state[2])))
      : ((2 * sound(state)) / (GAMMA - 1)) * ((p / state[2]) ** power - 1);
  let [low, high] = [0, 1e3 * Math.max(left[2], right[2])];
  for (let i = 0; i < 200; i++) {
    const p = (low + high) / 2;
    if (change(p, left) + change(p, right) + right[1] - left[1] > 0) high = p;
    else low = p;
  }
  const star = (left[1] + right[1] + change(low, right) - change(low, left)) / 2;

  function leftOfContact(state, velocity, speed) {
    const [density, u, pressure] = state;
    const [c, ratio] = [sound(state), low / pressure];
    if (ratio > 1) {
      const shock = u - c * Math.sqrt(((GAMMA + 1) / (2 * GAMMA)) * ratio + power);
      return speed < shock ? state : [(density * (ratio + mu)) / (mu * ratio + 1), velocity, low];
    }
    if (speed < u - c) return state;
    if (speed > velocity - c * ratio ** power) return [density * ratio ** (1 / GAMMA), velocity, low];
    const fan = 1 - mu + (mu * (u - speed)) / c;
    return [density * fan ** (2 / (GAMMA - 1)), speed + c * fan, pressure * fan ** (1 / power)];
  }
  const flip = ([density, u, pressure]) => [density, -u, pressure];
  return (speed) =>
    speed < star ? leftOfContact(left, star, speed) : flip(leftOfContact(flip(right), -star, -speed));
}
