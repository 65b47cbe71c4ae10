using Hhc.Planning.Validation;

namespace Hhc.Planning.Tests.Validation;

public class ProblemValidationTests
{
    private static readonly Operator Nurse = new() { Id = "o", Capacity = 400 };

    private static readonly Problem Town = new()
    {
        Center = Location.At(45.46, 9.19),
        Operators = [Nurse],
        Patients = [.. Enumerable.Range(0, 5).Select(i => At($"p{i}", 45.4 + (0.02 * i), 9.2))],
    };

    [Fact]
    public void A_patient_whom_nobody_can_serve_is_no_fault()
    {
        Patient hopeless =
            At("p", 45, 9) with { Needs = [new() { Visits = 9, Skill = 5, Days = [], Window = new(0, 0) }] };

        Assert.Empty(ProblemValidator.Validate(Town with { Patients = [hopeless] }));
    }

    [Fact]
    public void Values_that_only_a_program_can_give_are_faults_with_paths()
    {
        Problem problem = Town with
        {
            Days = [(Weekday)9],
            Policy = new Policy { Objective = (Objective)7, Gamma = double.NaN },
            Operators = [Nurse with { Capacity = double.PositiveInfinity, Shift = new(double.NaN, 600) }],
            Patients = [null!, At("p", double.NaN, 9) with { Needs = [null!] }],
        };

        var refusal = Assert.Throws<InvalidProblemException>(() => PlanChecker.Check(problem, new Plan { Tours = [] }));

        Assert.Equal(
            [
                "days[0]", "policy.objective", "policy.gamma", "operators[0].capacity", "operators[0].shift",
                "patients[0]", "patients[1].needs[0]", "patients[1].location.lat",
            ],
            refusal.Faults.Select(fault => fault.Path));
    }

    [Fact]
    public void A_location_must_suit_the_kind_of_travel()
    {
        Fault fault = Assert.Single(ProblemValidator.Validate(Town with { Center = Location.OnPlane(1, 2) }));

        Assert.Contains("set travel.kind to \"euclidean\"", fault.Message);
    }

    [Theory]
    [InlineData(9.2, 45.4, "swapped")]
    [InlineData(0, 0, "0, 0")]
    [InlineData(45.4, -9.2, "wrong sign")]
    public void A_stray_patient_is_warned_of_by_id_with_the_likely_cause(double lat, double lon, string cause)
    {
        Patient stray = At("stray", lat, lon) with { Name = "Private" };

        string warning = Assert.Single(ProblemWarnings.Find(Town with { Patients = [.. Town.Patients, stray] }));

        Assert.Contains("\"stray\"", warning);
        Assert.Contains(cause, warning);
        Assert.DoesNotContain("Private", warning);
    }

    [Fact]
    public void A_lone_swapped_patient_is_blamed_rather_than_the_center() =>
        Assert.StartsWith(
            "Patient", Assert.Single(ProblemWarnings.Find(Town with { Patients = [At("p", 9.2, 45.4)] })));

    [Fact]
    public void A_patient_who_merely_lives_far_out_gets_no_warning() =>
        Assert.Empty(ProblemWarnings.Find(Town with { Patients = [.. Town.Patients, At("far", 46.1, 9.5)] }));

    [Fact]
    public void Hours_given_as_bare_numbers_and_a_weekly_capacity_are_warned_of()
    {
        Problem problem = Town with { Operators = [Nurse with { Capacity = 2100, Shift = new(8, 16) }] };

        Assert.Collection(
            ProblemWarnings.Find(problem),
            warning => Assert.Contains("not for the week", warning),
            warning => Assert.Contains("\"16:00\"", warning));
    }

    private static Patient At(string id, double lat, double lon) =>
        new() { Id = id, Location = Location.At(lat, lon), Needs = [new Need { Visits = 1 }] };
}
