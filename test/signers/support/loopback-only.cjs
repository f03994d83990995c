// Loaded before packseal by the tests. An SDK that turns to any other host is stopped before it
// connects.
const { Socket } = require('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [{ host }] = args.flat();
  if (host === '127.0.0.1') return connect.apply(this, args);
  console.error(`A test tried to reach ${host}.`);
  process.exit(99);
};
