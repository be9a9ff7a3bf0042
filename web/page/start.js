// Loads the page if the browser can run it. This file keeps to ES5, so that any browser can say why not.
(function () {
  // The smallest module with a SIMD instruction: one function that splats a zero and drops it.
  var simd = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 9, 1, 7, 0, 65, 0, 253, 15, 26, 11];
  var cause = "";
  if (!window.WebAssembly || !WebAssembly.validate(new Uint8Array(simd)) || !window.OffscreenCanvas || !window.Worker) {
    cause = "This browser is too old for rasterchip. It needs Chrome 97, Firefox 114 or Safari 16.4, or a later one.";
  } else if (location.protocol === "file:") {
    cause = "A browser does not run this page straight from a file. Serve its folder, as ./run web does.";
  }
  if (cause) {
    document.getElementById("notice-text").textContent = cause;
    document.getElementById("notice").hidden = false;
    return;
  }
  var script = document.createElement("script");
  script.type = "module";
  script.src = "main.js";
  document.head.appendChild(script);
})();
