import { serve } from "../workers/serve";
import { compareAnswers } from "./compare";
import { sortRows } from "./sort";
import { writeSpreadsheet } from "./spreadsheet";

const operations = { sortRows, compareAnswers, writeSpreadsheet };

export type AnswerOperations = typeof operations;

serve(operations);
