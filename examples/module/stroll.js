// A module for `passus serve`: people in its region stroll at a share of their free speed, and keep their distance.
// Start it with the address that passus prints. Before version 22, Node.js needs --experimental-websocket.

/** @typedef {[number, number]} Vector */
/** @typedef {{offset: Vector, radius: number}} Neighbour */
/** @typedef {{way: Vector, free_speed: number, radius: number, neighbours: Neighbour[]}} Agent */

/** In m/s at contact, and the metres over which that fades. */
const PUSH = 1;
const RANGE = 0.15;

/**
 * @param {Agent} agent
 * @param {number} pace
 * @returns {Vector}
 */
function velocity({ way, free_speed, radius, neighbours }, pace) {
  let [x, y] = way.map((part) => part * pace * free_speed);
  for (const other of neighbours) {
    const distance = Math.hypot(...other.offset);
    const push = (PUSH * Math.exp((radius + other.radius - distance) / RANGE)) / distance;
    x -= push * other.offset[0];
    y -= push * other.offset[1];
  }
  return [x, y];
}

const { process } = /** @type {any} */ (globalThis);
const socket = new WebSocket(process.argv[2]);
const send = (/** @type {object} */ message) => socket.send(JSON.stringify(message));

socket.onopen = () => send({ type: "register", protocol: 1, name: "stroll", time_step: 0.1, reach: 1.5 });
socket.onmessage = ({ data }) => {
  const { type, agents, parameters, error } = JSON.parse(data);
  if (type === "move_agents") {
    send({ type: "ack", velocities: agents.map((/** @type {Agent} */ agent) => velocity(agent, parameters.pace)) });
  } else if (["set_parameters", "init", "next_step", "shutdown"].includes(type)) {
    send({ type: "ack" });
  }
  if (error) console.error(error);
};
