"""The model as WebAssembly: traced functions round the desktop's own step, which `page/flock.js` calls."""
