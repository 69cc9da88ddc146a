// Gives a forked Node process the port through which Electron's utility processes hear from the app.
process.parentPort = {
  postMessage: (message) => process.send(message),
  on: (event, listener) => process.on(event, (data) => listener({ data })),
};
