import * as z from "zod";

/** `ReadOptions` as scenario keys. It is apart from the readers so that they start without zod. */
export const readOptionsShape = {
  columns: z
    .union([z.array(z.string()), z.record(z.string(), z.string())])
    .optional()
    .describe("Each column's role in order, such as [t, id, x, y], or the header for a role, such as {x: east}"),
  timeScale: z.number().positive().optional().describe("Seconds in one unit of a numeric time column"),
  offset: z.tuple([z.number(), z.number()]).optional().describe("Metres added to every position"),
  units: z.enum(["metres", "degrees", "feet"]).optional().describe("What the coordinates are measured in"),
  dateOrder: z.enum(["dmy", "mdy"]).optional().describe("Whether 01/02/2024 has the day or the month first"),
  decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark"),
  encoding: z.string().optional().describe("The code page of a file that is not Unicode, such as windows-1250"),
  sheet: z
    .union([z.string(), z.number().int().positive()])
    .optional()
    .describe("A workbook's sheet: its name, or its number from 1"),
  part: z.number().int().positive().optional().describe("Which of several polygons, from 1"),
};
