// `make page` copies the package to this place in the served folder.

export * from "../../../bindings/javascript/dist/index.js";
