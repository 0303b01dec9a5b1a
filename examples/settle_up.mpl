// Works out which of four teams owes which after a trip, from a made-up list of shared expenses.
//
//     quintet run examples/settle_up.mpl

tuple Payment{debtor, creditor, cents};

fun money(cents) { return format(cents / 100, 2); }

fun balances_of(expenses) {
    balances = {};
    for expense in expenses {
        payer = str(expense$payer);
        teams = split(str(expense$shared_by), "+");
        for team in append(teams, payer) {
            if not has(balances, team) { balances[team] = 0; }
        }
        // The payer bears the cents that do not divide evenly.
        share = int(expense$cents / len(teams));
        for team in teams {
            balances[team] -= share;
            balances[payer] += share;
        }
    }
    return balances;
}

// Each payment clears at least one team, so there are fewer payments than teams.
fun settle(balances) {
    teams = keys(balances);
    owed = values(balances);
    payments = Payment[];
    while max(owed) > 0 {
        debtor = argmin(owed);
        creditor = argmax(owed);
        cents = min(-owed[debtor], owed[creditor]);
        payments[] = Payment{teams[debtor], teams[creditor], cents};
        owed[debtor] += cents;
        owed[creditor] -= cents;
    }
    return payments;
}

expenses = read_csv(option("input", "examples/expenses.csv", "a table with payer, cents and shared_by"));
print(len(expenses), "expenses, in all", money(sum(expenses$cents)));
for payment in settle(balances_of(expenses)) {
    print(payment$debtor, "pays", payment$creditor, money(payment$cents));
}

// What it prints:
//> 5 expenses, in all 604.50
//> Gold pays Red 92.46
//> Green pays Red 90.12
//> Blue pays Red 32.97
