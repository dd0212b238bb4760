// The server's answer to `hindsight/explain`, and what the panel's page says to the extension.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

/** A line of an outline. Those that follow it one deeper are its parts, or its premises. */
export interface Row {
  depth: number;
  pieces: { kind: "words" | "code" | "formula"; text: string }[];
  rule: string | null;
  range: Range | null;
}

export type Views = Record<"reasons" | "steps" | "tree", Row[]>;

export type Message = { kind: "point"; range: Range | null } | { kind: "open"; range: Range };
