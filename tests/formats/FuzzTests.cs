using System.Text;
using System.Text.RegularExpressions;
using Hhc.Formats.Json;
using Hhc.Planning;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

/// <summary>Any input gives either a result that the rest of the product can use, or faults with a place.</summary>
public partial class FuzzTests
{
    private const int Rounds = 4_000;

    private static readonly string[] Values =
    [
        "null", "true", "0", "-1", "1", "2", "7", "0.5", "1e308", "-1e999", "1e-320", "2147483647", "\"\"", "\"o1\"",
        "100", "1000", "2880", "99999", "100000", "0.0004",
        "\"p2\"", "\"Sun\"", "\"24:00\"", "\"euclidean\"", "\"\\u001b[2J\"", "\"a.b[9]\"", "[]", "{}", "[[]]", "[null]",
        "[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,null]",
    ];

    [Fact]
    public void A_damaged_problem_is_usable_or_refused()
    {
        Plan plan = ReadPlan(PlanText);
        Fuzz(ProblemText, bytes =>
        {
            Problem problem = ProblemJson.Read(bytes);
            byte[] written = ProblemJson.ToBytes(problem);
            Assert.Equal(written, ProblemJson.ToBytes(ProblemJson.Read(written)));
            AssertReplans(problem, plan);
            PlanSummary figures = PlanChecker.Check(problem, plan).Figures;
            Assert.True(double.IsFinite(figures.Objective + figures.Imbalance));
        });
    }

    [Fact]
    public void A_damaged_plan_is_judged_or_refused()
    {
        Problem problem = ReadProblem(ProblemText);
        Fuzz(PlanText, bytes =>
        {
            Plan plan = PlanJson.Read(bytes);
            Assert.Equal(plan.Tours.Count, PlanJson.Read(PlanJson.ToBytes(plan)).Tours.Count);
            Assert.True(double.IsFinite(PlanChecker.Check(problem, plan).Figures.Objective));
            AssertReplans(problem, plan);
        });
    }

    private static void AssertReplans(Problem problem, Plan earlier)
    {
        Plan plan = Planner.Solve(problem, new PlanOptions { Iterations = 5, Threads = 1, Keep = earlier });
        Assert.Empty(PlanChecker.Check(problem, PlanJson.Read(PlanJson.ToBytes(plan))).BrokenRules);
    }

    private static void Fuzz(string sample, Action<byte[]> use)
    {
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            byte[] bytes = round % 4 == 0 ? DamageBytes(sample, random) : SwapValues(sample, random);
            try
            {
                use(bytes);
            }
            catch (InvalidInputException invalid)
            {
                refused++;
                Assert.NotEmpty(invalid.Faults);
                Assert.All(invalid.Faults, fault =>
                    Assert.True(fault is { Line: > 0, Column: > 0 } && !fault.ToString().Any(char.IsControl)));
            }
            catch (Exception error)
            {
                Assert.Fail($"{error}\n{Encoding.UTF8.GetString(bytes)}");
            }
        }

        Assert.InRange(refused, Rounds / 10, Rounds - (Rounds / 20));
    }

    private static byte[] DamageBytes(string sample, Random random)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(sample);
        int at = random.Next(5) == 0 ? random.Next(4) : random.Next(bytes.Length);
        return random.Next(3) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[random.Next(at, bytes.Length)..]],
            _ => [.. bytes[..at], (byte)(random.Next(4) == 0 ? 0 : random.Next(256)), .. bytes[(at + 1)..]],
        };
    }

    private static byte[] SwapValues(string text, Random random)
    {
        for (int swaps = random.Next(1, 3); swaps > 0; swaps--)
        {
            MatchCollection found = random.Next(4) == 0 ? Container().Matches(text) : Scalar().Matches(text);
            Match value = found[random.Next(found.Count)];
            text = text[..value.Index] + Values[random.Next(Values.Length)] + text[(value.Index + value.Length)..];
        }

        return Encoding.UTF8.GetBytes(text);
    }

    [GeneratedRegex("""(?<=[:,] |\[)("[^"]*"(?!:)|[-\d.]+|null)""")]
    private static partial Regex Scalar();

    [GeneratedRegex(@"\[[^\[\]]*\]|\{[^{}]*\}")]
    private static partial Regex Container();
}
