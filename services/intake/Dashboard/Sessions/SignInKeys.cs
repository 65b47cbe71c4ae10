using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>
/// Keeps the keys that seal a sign-in while the browser is at the provider, so that it may come back to any replica.
/// They open no session, and no backup holds them. ASP.NET Core reads them about once a day, and not asynchronously.
/// </summary>
internal sealed class SignInKeys(IntakeStore store, TimeProvider clock) : IXmlRepository
{
    private const string Kind = "sign-in-key";

    public IReadOnlyCollection<XElement> GetAllElements() =>
    [
        .. store.Documents.ReadAllAsync<string>(KeyRange.Under(Kind), int.MaxValue, default).GetAwaiter().GetResult()
            .Select(xml => XElement.Parse(xml)),
    ];

    /// <summary>One key a day is kept, so replicas that start together and each make one agree.</summary>
    public void StoreElement(XElement element, string friendlyName) => store.Documents
        .InsertAsync(StoreKey.Of(Kind, $"@{clock.GetUtcNow():yyyy-MM-dd}"), element.ToString(), default)
        .GetAwaiter().GetResult();
}
