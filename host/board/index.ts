export { type Board, boardNames, loadBoard, type RuntimeName } from "./boards.js";
export { buildImage, type BuildOptions, type BuiltImage } from "./build.js";
