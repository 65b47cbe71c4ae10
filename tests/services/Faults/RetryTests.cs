using Hhc.Infra.Messaging;

namespace Hhc.Services.Tests.Faults;

public sealed class RetryTests
{
    [Fact]
    public async Task District_whose_message_failed_four_times_gets_single_tries_and_others_still_get_more()
    {
        var retries = new Retries();
        List<string> tried = [];
        Task HandleAsync(string district, int failures) => retries.RunAsync(
            district,
            () =>
            {
                tried.Add(district);
                return failures-- > 0 ? throw new InvalidOperationException() : Task.CompletedTask;
            },
            TimeProvider.System,
            default);

        await Assert.ThrowsAsync<InvalidOperationException>(() => HandleAsync("bad", failures: 4));
        await Assert.ThrowsAsync<InvalidOperationException>(() => HandleAsync("bad", failures: 1));
        await HandleAsync("good", failures: 1);
        await HandleAsync("bad", failures: 0);

        Assert.Equal(["bad", "bad", "bad", "bad", "bad", "good", "good", "bad"], tried);
    }
}
