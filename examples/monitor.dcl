// Watches made-up greenhouse readings. The loop only stores them; callbacks do the reporting.
//
//     quintet run examples/monitor.dcl -- --limit 28

auto readings = read_csv(option("input", "examples/greenhouse.csv", "time, celsius and moisture"));
double limit = option("limit", 30.0, "the temperature above which the vents open");

string time;
int alerts;

void report(string message) {
    print(time, message);
    alerts++;
}

// The vents close two degrees below the limit, so that they do not flap around it.
int vents_open;
double celsius = readings.celsius[0]
buteverytime (time != "" and abs(celsius - ~celsius) > 5) {
    report("sudden change from " + ~celsius + " to " + celsius + " degrees");
}
buteverytime (time != "" and celsius > limit and not vents_open) {
    vents_open = 1;
    report("vents open at " + celsius + " degrees");
}
buteverytime (celsius < limit - 2 and vents_open) {
    vents_open = 0;
    report("vents close at " + celsius + " degrees");
};

// Comparing with `~` reports a crossing once, and not after every statement while it lasts.
double moisture = 100
buteverytime (moisture < 30 and ~moisture >= 30) { report("the soil is dry: " + moisture + "%"); }
buteverytime (moisture >= 30 and ~moisture < 30 and time != "") { report("the soil is watered"); };

for (row in readings) {
    time = row.time;
    celsius = row.celsius;
    moisture = row.moisture;
}
print(rows(readings), "readings,", alerts, "alerts");

// What it prints with these arguments:
//@ args: --limit 28
//> 10:00 sudden change from 21.4 to 26.9 degrees
//> 11:00 vents open at 30.6 degrees
//> 12:00 the soil is dry: 28.0%
//> 13:00 the soil is watered
//> 16:00 sudden change from 26.2 to 20.7 degrees
//> 16:00 vents close at 20.7 degrees
//> 12 readings, 6 alerts
