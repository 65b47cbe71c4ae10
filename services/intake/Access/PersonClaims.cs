using System.Security.Claims;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Access;

/// <summary>The names of the claims that give rights, and how they are read. What is not claimed is denied.</summary>
internal sealed record PersonClaims(string Role, string Districts, string Operator)
{
    private const string Everywhere = "*";
    private const int LongestPart = 100;

    private static readonly string[] HighestFirst = [Roles.Admin, Roles.Coordinator, Roles.Viewer, Roles.Carer];

    /// <summary>The person, or else what their account lacks, in words for them.</summary>
    public (Person? Person, string? Lack) Read(ClaimsPrincipal user)
    {
        string[] roles = WordsIn(user, Role);
        string[] claimed = WordsIn(user, Districts);
        string[] districts = [.. claimed.Where(DistrictRoutes.IsId).Order(StringComparer.Ordinal)];
        string[] operators = [.. user.FindAll(Operator).Select(claim => claim.Value).Distinct()];
        string? role = Array.Find(HighestFirst, one => roles.Contains(one, StringComparer.OrdinalIgnoreCase));
        bool isEverywhere = role != Roles.Carer
            && (claimed.Contains(Everywhere) || (role == Roles.Admin && claimed.Length == 0));

        // Whoever manages keys could make one for any district.
        role = role == Roles.Admin && !isEverywhere ? Roles.Coordinator : role;
        return role is null ? (null, $"no role: the claim \"{Role}\" must be {string.Join(" or ", HighestFirst)}")
            : !isEverywhere && districts.Length == 0 ? (null, $"no district in the claim \"{Districts}\"")
            : role != Roles.Carer ? (new Person(NameOf(user), role, isEverywhere ? null : districts), null)
            : operators is [{ Length: > 0 } own] ? (new Person(NameOf(user), role, districts, own), null)
            : (null, $"no staff id, or several, in the claim \"{Operator}\"");
    }

    /// <summary>A provider may give a list, or one text with commas or spaces.</summary>
    private static string[] WordsIn(ClaimsPrincipal user, string type) =>
    [
        .. user.FindAll(type).SelectMany(claim => claim.Value.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))
            .Distinct(),
    ];

    /// <summary>People can often choose their own name, and so it never stands without their account.</summary>
    private static string NameOf(ClaimsPrincipal user)
    {
        string? account = First("preferred_username", "email", "sub");
        return $"{First("name") ?? account} ({account})";

        string? First(params string[] types) => types.SelectMany(user.FindAll)
            .Select(claim => string.Concat(claim.Value.EnumerateRunes()
                .Where(letter => !System.Text.Rune.IsControl(letter) && letter.Value is not ('(' or ')'))
                .Take(LongestPart)).Trim())
            .FirstOrDefault(text => text.Length > 0);
    }
}
