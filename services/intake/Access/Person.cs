namespace Hhc.Services.Intake.Access;

/// <summary>Someone whom the OpenID Connect provider has vouched for.</summary>
/// <param name="Name">Their name and, in brackets, their account. No key's name has brackets.</param>
/// <param name="Role">One of <see cref="Roles"/>.</param>
/// <param name="Districts">Null for all of them.</param>
/// <param name="Operator">A carer's own id in those districts.</param>
internal sealed record Person(string Name, string Role, IReadOnlyList<string>? Districts, string? Operator = null)
{
    public Caller ToCaller() => new(Name, CanWrite: Role is Roles.Admin or Roles.Coordinator, Fingerprint: "")
    {
        Districts = Districts,
        Operator = Operator,
        ManagesKeys = Role == Roles.Admin,
        IsPerson = true,
    };
}

/// <summary>What someone may do, in a word. Keys have them too, by their rights.</summary>
internal static class Roles
{
    public const string Admin = "admin";
    public const string Coordinator = "coordinator";
    public const string Viewer = "viewer";
    public const string Carer = "carer";
}
