//! A [`Workshop`] as the sheets that it is read from. Sheets and columns that it has no use for are left out.

use jiff::civil::DateTime;

use super::Workshop;
use super::model::{Choice, Days, Order, Step, Subject};
use crate::cells::date::Moment;
use crate::cells::weekdays;
use crate::write::{Entry, Page};

fn minutes(milliseconds: i64) -> Entry {
    Entry::Number(milliseconds as f64 / 60_000.0)
}

/// A long time, as one would type it: `3 d`, `4 h`.
fn span(milliseconds: i64) -> Entry {
    let (size, unit) = [(86_400_000, "d"), (3_600_000, "h"), (60_000, "min")]
        .into_iter()
        .find(|unit| milliseconds % unit.0 == 0)
        .unwrap_or((1000, "s"));
    Entry::Text(format!("{} {unit}", milliseconds as f64 / size as f64))
}

fn number(count: u64) -> Entry {
    Entry::Number(count as f64)
}

fn yes(is_so: bool) -> Entry {
    is_so.then_some("yes").into()
}

/// A date cell at midnight would be read as the whole day.
fn exact(date: DateTime) -> Entry {
    if date == date.start_of_day() { Entry::Text(date.strftime("%F %R").to_string()) } else { Entry::Date(date) }
}

fn day_or_exact(moment: Moment) -> Entry {
    if moment.has_time { exact(moment.at) } else { Entry::Date(moment.at) }
}

pub(super) fn is_needed(page: &Page) -> bool {
    !page.is_empty() || ["Orders", "Routings"].contains(&page.name())
}

pub(super) fn pages(shop: &Workshop) -> Vec<Page> {
    all_pages(shop).into_iter().filter(is_needed).collect()
}

pub(super) fn all_pages(shop: &Workshop) -> Vec<Page> {
    let guide = Page::new(
        "# Guide",
        ["Rule", "Where", "In this plant"],
        shop.guide.iter().map(|row| row.iter().map(|cell| cell.as_str().into()).collect()),
    );
    let mut pages = vec![shop.orders_page(), shop.bom_page(), shop.routings_page()];
    pages.extend(shop.hours_pages().into_iter().chain(shop.plant_pages()).chain([guide]));
    pages.iter_mut().for_each(|page| page.has_whole_days = !["Downtime", "Pins", "Progress"].contains(&page.name()));
    pages
}

impl Workshop {
    fn unit(&self, product: usize) -> Entry {
        self.products[product].unit.as_ref().map(|unit| unit.name.as_str()).into()
    }

    fn subject(&self, subject: Subject) -> Entry {
        match subject {
            Subject::Machines => "*".into(),
            Subject::Machine(machine) => self.machine_name(machine).into(),
            Subject::Resource(resource) => self.resource_name(resource).into(),
        }
    }

    fn orders_page(&self) -> Page {
        let row = |order: &Order| {
            vec![
                order.id.as_str().into(),
                self.product_name(order.product).into(),
                order.is_open().then_some(Entry::Number(order.quantity)).into(),
                self.unit(order.product),
                order.release.map(Entry::Date).into(),
                order.due.map(day_or_exact).into(),
                order.priority.map(Entry::Number).into(),
                (!order.is_open()).then_some("Closed").into(),
            ]
        };
        Page::new(
            "Orders",
            ["Order", "Product", "Quantity", "Unit", "Release", "Due", "Priority", "Status"],
            self.orders.iter().map(row),
        )
        .trimmed(3)
    }

    fn bom_page(&self) -> Page {
        let links = self
            .products
            .iter()
            .enumerate()
            .flat_map(|(whole, own)| own.components.iter().map(move |&(part, each)| (whole, part, each)));
        let rows = links.map(|(whole, part, each)| {
            vec![self.product_name(whole).into(), self.product_name(part).into(), Entry::Number(each), self.unit(part)]
        });
        Page::new("BOM", ["Product", "Component", "Quantity", "Unit"], rows).trimmed(3)
    }

    fn routing_row(&self, product: usize, step: &Step, choice: &Choice) -> Vec<Entry> {
        let step_number = step.name.parse::<u32>().ok().filter(|number| number.to_string() == step.name);
        let needs = |is_setup_only: bool| {
            let own = choice.needs.iter().filter(|need| need.is_setup_only == is_setup_only);
            let names: Vec<String> = own.map(|need| if need.amount > 1 { format!("{} x ", need.amount) } else { String::new() } + self.resource_name(need.resource)).collect();
            (!names.is_empty()).then(|| Entry::Text(names.join(", "))).into()
        };
        vec![
            self.product_name(product).into(),
            step_number
                .map_or_else(|| (!step.name.is_empty()).then_some(step.name.as_str()).into(), |own| number(own.into())),
            self.machine_name(choice.machine).into(),
            (choice.setup > 0).then(|| minutes(choice.setup)).into(),
            (choice.unit_time > 0 || choice.fixed_time == 0).then(|| minutes(choice.unit_time)).into(),
            (choice.fixed_time > 0).then(|| span(choice.fixed_time)).into(),
            (choice.load > 1).then(|| number(choice.load)).into(),
            (choice.base_quantity != 1.0).then_some(Entry::Number(choice.base_quantity)).into(),
            step.wait.map(span).into(),
            step.transfer.map(number).into(),
            step.family.as_deref().into(),
            needs(false),
            needs(true),
            (step.may_pause == Some(false)).then_some("no").into(),
        ]
    }

    fn routings_page(&self) -> Page {
        let steps = self
            .products
            .iter()
            .enumerate()
            .flat_map(|(product, own)| own.steps.iter().map(move |step| (product, step)));
        let rows = steps
            .flat_map(|(product, step)| step.choices.iter().map(move |choice| self.routing_row(product, step, choice)));
        let header = [
            "Product",
            "Step",
            "Machine",
            "Setup (min)",
            "Unit time (min)",
            "Fixed time",
            "Load",
            "Base quantity",
            "Wait",
            "Transfer",
            "Family",
            "Needs",
            "Setup needs",
            "May pause",
        ];
        Page::new("Routings", header, rows).trimmed(5)
    }

    fn hours_pages(&self) -> [Page; 3] {
        let shifts = self.shifts.iter().map(|shift| {
            let days = match shift.days {
                Days::Weekly(days) => Entry::Text(weekdays::show(days)),
                Days::Dates([first, last]) if first == last => Entry::Date(first.into()),
                Days::Dates([first, last]) => Entry::Text(format!("{first} to {last}")),
            };
            vec![
                self.subject(shift.subject),
                days,
                Entry::TimeOfDay(shift.from),
                Entry::TimeOfDay(shift.to),
                shift.count.map(number).into(),
            ]
        });
        let downtime = self.downtime.iter().map(|stop| {
            vec![self.subject(stop.subject), Entry::Date(stop.from), exact(stop.to), stop.reason.as_deref().into()]
        });
        let holidays = self.holidays.iter().map(|holiday| {
            vec![Entry::Date(holiday.from), holiday.last.map(day_or_exact).into(), holiday.name.as_deref().into()]
        });
        [
            Page::new("Shifts", ["Machine", "Days", "From", "To", "Count"], shifts).trimmed(4),
            Page::new("Downtime", ["Machine", "From", "To", "Reason"], downtime).trimmed(3),
            Page::new("Holidays", ["Date", "To", "Name"], holidays).trimmed(2),
        ]
    }

    fn plant_pages(&self) -> [Page; 6] {
        let family = |family: Option<usize>| family.map(|family| self.families.list[family].as_str());
        let machine = |machine: Option<usize>| machine.map(|machine| self.machine_name(machine));
        // A name that looks like a list is one machine only if this sheet has it.
        let machines = self
            .machines
            .iter()
            .zip(&self.machine_names.list)
            .filter(|(own, name)| own.is_unlimited || own.family.is_some() || name.contains([',', ';', '/', '|']));
        let machines =
            machines.map(|(own, name)| vec![name.as_str().into(), yes(own.is_unlimited), family(own.family).into()]);
        let changeovers = self.changeovers.iter().map(|row| {
            let names = [machine(row.machine), family(row.families[0]), family(row.families[1])];
            names.into_iter().map(|name| name.unwrap_or("*").into()).chain([minutes(row.time)]).collect()
        });
        let resources = self
            .resources
            .iter()
            .zip(&self.resource_names.list)
            .map(|(own, name)| vec![name.as_str().into(), number(own.count), yes(own.is_tool)]);
        let lots = self.products.iter().enumerate().flat_map(|(item, own)| {
            own.lots.iter().enumerate().map(move |(at, lot)| (item, lot, own.lead_time.filter(|_| at == 0)))
        });
        let stock = lots.map(|(item, lot, lead)| {
            vec![
                self.product_name(item).into(),
                Entry::Number(lot.quantity),
                lot.available.map(Entry::Date).into(),
                lead.map(span).into(),
                self.unit(item),
            ]
        });
        let pins = self.pins.iter().map(|pin| {
            vec![pin.operation.as_str().into(), machine(pin.machine).into(), pin.start.map(Entry::Date).into()]
        });
        let progress = self.progress.iter().map(|report| {
            let (id, on) = (report.operation.as_str().into(), machine(report.machine).into());
            vec![id, on, exact(report.start), report.end.map(exact).into(), report.done.map(number).into()]
        });
        [
            Page::new("Machines", ["Machine", "Unlimited", "Family"], machines),
            Page::new("Changeovers", ["Machine", "From", "To", "Time (min)"], changeovers),
            Page::new("Resources", ["Resource", "Count", "Tool"], resources),
            Page::new("Stock", ["Item", "Quantity", "Available", "Lead time", "Unit"], stock).trimmed(4),
            Page::new("Pins", ["Operation", "Machine", "Start"], pins),
            Page::new("Progress", ["Operation", "Machine", "Start", "End", "Done"], progress),
        ]
    }
}
