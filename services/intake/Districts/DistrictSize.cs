using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Districts;

/// <summary>The most people in a district. One that is larger already may stay so, and may shrink.</summary>
internal sealed class DistrictSize(IConfiguration configuration)
{
    private const string PatientsSetting = "HHC_MOST_PATIENTS";
    private const string OperatorsSetting = "HHC_MOST_OPERATORS";

    private readonly int mostPatients = Limit(configuration, PatientsSetting) ?? 10_000;
    private readonly int mostOperators = Limit(configuration, OperatorsSetting) ?? 2_000;

    /// <exception cref="Refusal">The district would grow beyond a limit.</exception>
    public void Require(Problem? before, Problem after)
    {
        Require("patients", before?.Patients.Count ?? 0, after.Patients.Count, mostPatients, PatientsSetting);
        Require("operators", before?.Operators.Count ?? 0, after.Operators.Count, mostOperators, OperatorsSetting);
    }

    private static void Require(string people, int before, int after, int most, string setting)
    {
        if (after > Math.Max(before, most))
        {
            throw new Refusal(ErrorType.LimitReached, people,
                $"The district would have {after} {people}, and may have {most}. "
                + $"Split it into several, or raise {setting}.");
        }
    }

    private static int? Limit(IConfiguration configuration, string name) =>
        Settings.Read(configuration, name) is not { } text ? null
        : int.TryParse(text, out int most) && most > 0 ? most
        : throw new SettingException($"{name} must be a whole number above 0.");
}
