// Grafana's own types, narrowed to what a dashboard file holds. TypeCheckIT assigns each file to `DashboardFile`.
import type * as schema from "@grafana/schema";
import type * as barChart from "@grafana/schema/dist/esm/raw/composable/barchart/panelcfg/x/BarChartPanelCfg_types.gen";
import type * as stat from "@grafana/schema/dist/esm/raw/composable/stat/panelcfg/x/StatPanelCfg_types.gen";
import type * as timeline from "@grafana/schema/dist/esm/raw/composable/statetimeline/panelcfg/x/StateTimelinePanelCfg_types.gen";
import type * as table from "@grafana/schema/dist/esm/raw/composable/table/panelcfg/x/TablePanelCfg_types.gen";
import type * as timeSeries from "@grafana/schema/dist/esm/raw/composable/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen";

/** JSON has no enums, so each stands for its values. */
type Json<T> = T extends string ? `${T}` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;

/** The schema leaves a data source's own fields open. These are the Prometheus ones in use. */
interface Query extends schema.DataQuery {
  expr: string;
  legendFormat?: string;
  format?: "table";
  instant?: boolean;
  range?: boolean;
}

interface Annotation extends schema.AnnotationQuery {
  expr: string;
  step: string;
  titleFormat: string;
  textFormat: string;
  useValueForTime?: boolean;
}

type Field = Omit<schema.FieldConfig, "custom">;

type Property<T, Prefix extends string> = { [K in keyof T & string]: { id: `${Prefix}${K}`; value: T[K] } }[keyof T & string];

/** Grafana fills in the options that a panel leaves out. */
interface Panel<Type, Options, Custom> extends Omit<schema.Panel, "type" | "options" | "fieldConfig" | "targets"> {
  type: Type;
  options: Partial<Options>;
  targets: Query[];
  fieldConfig: {
    defaults: Field & { custom?: Partial<Custom> };
    overrides: { matcher: schema.MatcherConfig; properties: (Property<Field, ""> | Property<Custom, "custom.">)[] }[];
  };
}

export type DashboardFile = Json<
  Omit<schema.Dashboard, "panels" | "annotations"> & {
    annotations: { list: Annotation[] };
    panels: (
      | Panel<"barchart", barChart.Options, barChart.FieldConfig>
      | Panel<"stat", stat.Options, {}>
      | Panel<"state-timeline", timeline.Options, timeline.FieldConfig>
      | Panel<"table", table.Options, table.FieldConfig>
      | Panel<"timeseries", timeSeries.Options, timeSeries.FieldConfig>
    )[];
  }
>;
