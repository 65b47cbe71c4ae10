// A platform's program, which knows of Hhc only what is generated from its OpenAPI document.
import * as hhc from "./hhc.js";

declare const process: { argv: string[] };
const [address, key] = process.argv.slice(2);
hhc.defaults.baseUrl = address;
hhc.defaults.headers = { Authorization: `Bearer ${key}` };

type Answer = { status: number; data?: unknown };

function done<T extends Answer>(answer: T) {
  if (answer.status >= 300) throw new Error(JSON.stringify(answer.data));
  return answer.data as Extract<T, { status: 200 | 202 }>["data"];
}

const refused = (answer: Answer) => answer.data as hhc.ProblemReport;

const d = "generated";
const created = done(await hhc.putDistrict(d, {
  center: { location: { lat: 45, lon: 9 }, address: "1 Market Square" },
  operators: [{ id: "ann", capacity: 400, shift: ["08:00", "16:00"], phone: "555 0100", metadata: { payroll: 17 } }],
  patients: [{ id: "p1", location: { lat: 45.01, lon: 9 }, needs: [{ visits: 1 }] }],
}));
console.log("created", created.revision);

const admitted = done(await hhc.putPatient(d, "p2", {
  location: { lat: 45.02, lon: 9 },
  notes: "Ring twice",
  metadata: { chart: "A-1042", tags: ["new", 2] },
  needs: [{ visits: 2, days: ["Mon", "Thu"], window: ["09:00", 720], metadata: { order: 7 } }],
}));
const plan = done(await hhc.getPlan(d, { revision: admitted.revision, wait: 120 }));
const tours = (plan.tours ?? []).filter(tour => tour.stops.some(stop => stop.patient === "p2"));
console.log(`admitted ${admitted.revision}, and ${tours[0].operator} comes on`, ...tours.map(tour => tour.day));

const read = await hhc.getPatient(d, "p2");
const patient = done(read);
const operator = done(await hhc.getOperator(d, "ann"));
console.log("kept", ...[patient, patient.needs[0], operator].map(one => JSON.stringify(one.metadata)));
console.log("put back", done(await hhc.putDistrict(d, done(await hhc.getDistrict(d)))).revision);

const ifMatch = read.headers.get("ETag") ?? "";
console.log("edited", done(await hhc.putPatient(d, "p2", { ...patient, phone: "555 0199" }, { ifMatch })).revision);
console.log("stale", refused(await hhc.putPatient(d, "p2", patient, { ifMatch })).type);

const ids: (string | undefined)[] = [];
let after: string | undefined;
do {
  const page: hhc.PatientList = done(await hhc.listPatients(d, { limit: 1, after }));
  ids.push(...page.patients.map(one => one.id));
  after = page.next ?? undefined;
} while (after);
console.log("paged", ...ids);

const wrong = refused(await hhc.putPatient(d, "p3", { location: { lat: 45, lon: 9 }, needs: [{ visits: -1 }] }));
console.log("wrong", wrong.type, wrong.errors[0].field);

const week: hhc.Weekday[] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const dated = `${d}-dated`;
const { revision } = done(await hhc.putDistrict(dated, {
  timeZone: "Europe/Rome",
  horizon: { weeks: 2 },
  days: week,
  center: { location: { lat: 45, lon: 9 } },
  operators: [{ id: "ann", shifts: [{ days: week, hours: ["08:00", "16:00"] }] }],
  patients: [{ id: "p1", location: { lat: 45.01, lon: 9 }, priority: 3, needs: [{ id: "wash", visits: 7 }] }],
}));
const { visits } = done(await hhc.listVisits(dated, { revision, wait: 120 }));
const last = visits[visits.length - 1].id;
const moved = done(await hhc.moveVisit(dated, last, { start: "10:30" }));
done(await hhc.getPlan(dated, { revision: moved.revision, wait: 120 }));
const visit = done(await hhc.getVisit(dated, last));
console.log(`moved to ${visit.start}, ${visit.locked ? "locked" : "free"}`);
