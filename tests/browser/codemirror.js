// What the page takes from CodeMirror. `npm run vendor` bundles it, so that Cargo needs no Node.

export { standardKeymap } from "@codemirror/commands";
export { EditorState, MapMode } from "@codemirror/state";
export {
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
