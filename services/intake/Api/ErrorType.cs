namespace Hhc.Services.Intake.Api;

/// <summary>
/// A cause of refusal that a program can branch on. Its name and status never change, and docs/api.md lists them all.
/// </summary>
internal sealed record ErrorType(int Status, string Name)
{
    public static readonly ErrorType Invalid = new(400, "invalid");
    public static readonly ErrorType AddressInDoubt = new(400, "address-in-doubt");
    public static readonly ErrorType NoKey = new(401, "no-key");
    public static readonly ErrorType Forbidden = new(403, "forbidden");
    public static readonly ErrorType NotFound = new(404, "not-found");
    public static readonly ErrorType NoDistrict = new(404, "no-district");
    public static readonly ErrorType NoPlanYet = new(404, "no-plan-yet");
    public static readonly ErrorType NoRoute = new(404, "no-route");
    public static readonly ErrorType WrongMethod = new(405, "wrong-method");
    public static readonly ErrorType TimedOut = new(408, "timed-out");
    public static readonly ErrorType Conflict = new(409, "conflict");
    public static readonly ErrorType BreaksRules = new(409, "breaks-rules");
    public static readonly ErrorType Erased = new(409, "erased");
    public static readonly ErrorType InUse = new(409, "in-use");
    public static readonly ErrorType LimitReached = new(409, "limit-reached");
    public static readonly ErrorType NoMap = new(409, "no-map");
    public static readonly ErrorType NotDated = new(409, "not-dated");
    public static readonly ErrorType StalePreview = new(409, "stale-preview");
    public static readonly ErrorType Deleted = new(410, "deleted");
    public static readonly ErrorType StaleTag = new(412, "stale-tag");
    public static readonly ErrorType Exists = new(412, "exists");
    public static readonly ErrorType TooLarge = new(413, "too-large");
    public static readonly ErrorType Compressed = new(415, "compressed");
    public static readonly ErrorType TooManyRequests = new(429, "too-many-requests");
    public static readonly ErrorType TooManyUnplanned = new(429, "too-many-unplanned");
    public static readonly ErrorType Defect = new(500, "defect");
    public static readonly ErrorType RoadsRefused = new(502, "roads-refused");
    public static readonly ErrorType Unavailable = new(503, "unavailable");
    public static readonly ErrorType NewerData = new(503, "newer-data");

    private static readonly ErrorType[] General =
    [
        Invalid, NoKey, Forbidden, NotFound, WrongMethod, TimedOut, Conflict, StaleTag, TooLarge, Compressed,
        TooManyRequests, Defect, RoadsRefused, Unavailable,
    ];

    public string Uri => $"urn:hhc:error:{Name}";

    /// <summary>The type of a refusal that names no closer cause than its status.</summary>
    public static ErrorType Of(int status) =>
        Array.Find(General, type => type.Status == status) ?? (status < 500 ? Invalid : Defect);
}
