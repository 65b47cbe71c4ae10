namespace Hhc.Services.Intake.Erasure;

/// <summary>An erasure that has not been sealed. Only until then is the patient's id kept.</summary>
internal sealed record OpenErasure(long Revision, string Patient);

/// <summary>A district's erasures, as its change log tells them.</summary>
/// <param name="Revisions">Those of the latest erasures, open or not.</param>
/// <param name="Open">Those that wait for their seal.</param>
/// <param name="Seal">The last seal.</param>
internal sealed record Erasures(IReadOnlyList<long> Revisions, IReadOnlyList<OpenErasure> Open, ErasuresSealed? Seal)
{
    public const int Remembered = 1000;

    public static Erasures None { get; } = new([], [], null);

    public OpenErasure? OpenFor(string patient) => Open.FirstOrDefault(erasure => erasure.Patient == patient);

    public Erasures Apply(Edit edit) => edit switch
    {
        PatientErased erased => this with
        {
            Revisions = [.. Revisions.Append(edit.Revision).TakeLast(Remembered)],
            Open = [.. Open, new OpenErasure(edit.Revision, erased.Patient)],
        },
        ErasuresSealed seal => this with { Open = [.. Open.Where(one => one.Revision > seal.Through)], Seal = seal },
        _ => this,
    };
}
