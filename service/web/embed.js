// A plain script, so that one ordinary tag is enough. The panel itself is a module.
import(new URL("static/panel.js", document.currentScript.src).href);
