using Hhc.Planning.Validation;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

public class FaultTests
{
    [Theory]
    [InlineData("\"window\"", "\"windw\"", "patients[0].needs[0].windw", "Did you mean \"window\"?")]
    [InlineData("\"capacity\": 200", "\"Capacity\": 200", "operators[1].Capacity", "Did you mean \"capacity\"?")]
    [InlineData("\"lon\": 9.21", "\"lng\": 9.21", "patients[0].location.lng", "Did you mean \"lon\"?")]
    [InlineData("\"lat\": 45.48", "\"latitude\": 45.48", "patients[0].location.latitude", "Did you mean \"lat\"?")]
    [InlineData("\"capacity\": 200", "\"capacity\": 200, \"car\": 1", "operators[1].car", "The keys here are id,")]
    [InlineData(", \"capacity\": 200", "", "operators[1].capacity", "required")]
    [InlineData("\"capacity\": 200", "\"capacity\": 200, \"capacity\": 9", "operators[1].capacity", "repeated")]
    [InlineData("\"capacity\": 200", "\"capacity\": \"200\"", "operators[1].capacity", "Remove the quotes")]
    [InlineData("\"capacity\": 200", "\"capacity\": 1e999", "operators[1].capacity", "too large")]
    [InlineData("\"capacity\": 200", "\"capacity\": null", "operators[1].capacity", "but is null")]
    [InlineData("\"id\": \"o2\"", "\"id\": 2", "operators[1].id", "Put it in quotes")]
    [InlineData("\"id\": \"o2\"", "\"id\": \"o1\"", "operators[1].id", "operators[0] has it too")]
    [InlineData("\"operator\": \"o1\"", "\"operator\": \"O1\"", "patients[0].operator", "Did you mean \"o1\"?")]
    [InlineData("\"minutes\": 30", "\"minutes\": -30", "patients[0].needs[0].minutes", "but is -30")]
    [InlineData("{\"visits\": 1}", "{\"visits\": 1.5}", "patients[0].needs[1].visits", "whole number")]
    [InlineData("{\"visits\": 1}", "{\"visits\": 2147483648}", "patients[0].needs[1].visits", "too large")]
    [InlineData("{\"visits\": 1}", "7", "patients[0].needs[1]", "Must be an object")]
    [InlineData("\"11:00\"", "\"07:00\"", "patients[0].needs[0].window", "before it starts")]
    [InlineData("\"11:00\"", "\"11:60\"", "patients[0].needs[0].window[1]", "clock time")]
    [InlineData("\"11:00\"", "\"1:00 PM\"", "patients[0].needs[0].window[1]", "clock time")]
    [InlineData(", \"11:00\"", "", "patients[0].needs[0].window", "two clock times")]
    [InlineData("\"Wed\"", "\"Wde\"", "days[1]", "Did you mean \"Wed\"?")]
    [InlineData("\"Wed\"", "\"Mon\"", "days[1]", "repeated")]
    [InlineData("[0, 1, 0]", "[0, 1]", "patterns[1]", "plans 3 days")]
    [InlineData("\"island\"}", "\"iland\"}", "patients[1].location.place", "Did you mean \"island\"?")]
    [InlineData("[7.5, 0, null]", "[7.5, 0]", "travel.minutes[1]", "3 places")]
    [InlineData("7.5", "-1", "travel.minutes[1][0]", "Write null")]
    [InlineData("\"matrix\"", "\"matirx\"", "travel.kind", "Did you mean \"matrix\"?")]
    [InlineData("\"tradeoff\"", "\"trade-off\"", "policy.objective", "Did you mean \"tradeoff\"?")]
    [InlineData("problem/1\"", "problem/2\", \"new\": 1", "format", "newer than this release")]
    [InlineData("hhc.problem/1", "hhc.plan/1", "format", "right file")]
    public void One_slip_is_one_fault_with_its_path_and_cause(string passage, string slip, string path, string cause)
    {
        InputFault fault = Assert.Single(Faults(() => ReadProblem(ProblemText.With(passage, slip))));

        Assert.Equal(path, fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Faults_come_in_the_order_of_the_file_with_lines_and_columns_in_characters(string lineEnd)
    {
        string text = """
            {"center": {"location": {"lat": 91, "lon": 0}},

             "name": "èè", "oops": 1,
             "operators": [{"id": "o"}], "patients": []}
            """.ReplaceLineEndings(lineEnd);

        Assert.Equal(
            [(1, 26, "center.location.lat"), (3, 16, "oops"), (4, 16, "operators[0].capacity")],
            Faults(() => ReadProblem(text)).Select(fault => (fault.Line, fault.Column, fault.Path)));
    }

    [Theory]
    [InlineData(" \n", 1, 1, "empty")]
    [InlineData("{\"days\": [", 1, 11, "ends too early")]
    [InlineData("{\"a\": 1\n \"b\": 2}", 2, 2, "comma is missing")]
    [InlineData("{'a': 1}", 1, 2, "double quotes")]
    [InlineData("{\"a\": NaN}", 1, 7, "NaN")]
    [InlineData("{\"a\": 45,46}", 1, 10, "decimal point")]
    [InlineData("{\"a\": \"b,\n\"c\": 1}", 1, 10, "closing quote")]
    [InlineData("{} {}", 1, 4, "More text follows")]
    [InlineData("id,lat,lon", 1, 1, "should start with {")]
    [InlineData("{\"name\": \"\\ud800\"}", 1, 10, "half of a character")]
    [InlineData("[]", 1, 1, "Must be an object")]
    public void Text_that_is_no_problem_at_all_gets_one_fault_at_the_place(
        string text, int line, int column, string cause)
    {
        InputFault fault = Assert.Single(Faults(() => ReadProblem(text)));

        Assert.Contains(cause, fault.Message);
        Assert.Equal((line, column), (fault.Line, fault.Column));
    }

    [Fact]
    public void Deep_nesting_is_refused() =>
        Assert.Contains("nested", Assert.Single(Faults(() => ReadProblem(new string('[', 100_000)))).Message);

    [Fact]
    public void Patients_beyond_the_limit_are_refused_without_being_read()
    {
        string patients = string.Join(',', Enumerable.Repeat("{}", Limits.Patients + 1));

        InputFault fault =
            Assert.Single(Faults(() => ReadProblem($$"""{"operators": [], "patients": [{{patients}}]}""")));

        Assert.Equal("Has 25,001 patients; the limit is 25,000.", fault.Message);
    }

    [Fact]
    public void Reading_stops_after_a_thousand_faults_and_says_so()
    {
        string patients = string.Join(',', Enumerable.Repeat("1", 5_000));

        IReadOnlyList<InputFault> faults = Faults(() => ReadProblem($$"""{"patients": [{{patients}}]}"""));

        Assert.Equal(1_001, faults.Count);
        Assert.Contains("stopped", faults[^1].Message);
    }

    [Fact]
    public void A_plan_may_have_unknown_keys_but_not_a_misspelt_one()
    {
        string text = PlanText.With("\"need\": 1", "\"colour\": \"red\", \"ned\": 1");

        Assert.Equal("tours[1].stops[0].ned", Assert.Single(Faults(() => ReadPlan(text))).Path);
    }
}
