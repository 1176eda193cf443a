// The page has uPlot as a global.
import uPlot = require("uplot");

export = uPlot;
export as namespace uPlot;
