// Works out who owes whom after a trip, from a made-up list of shared expenses.
//
//     quintet run examples/settle_up.mpl

tuple Payment{debtor, creditor, cents};

fun money(cents) { return format(cents / 100, 2); }

fun balances_of(expenses) {
    balances = {};
    for expense in expenses {
        payer = str(expense$payer);
        people = split(str(expense$shared_by), "+");
        for person in append(people, payer) {
            if not has(balances, person) { balances[person] = 0; }
        }
        // The payer bears the cents that do not divide evenly.
        share = int(expense$cents / len(people));
        for person in people {
            balances[person] -= share;
            balances[payer] += share;
        }
    }
    return balances;
}

// Each payment clears at least one person, so there are fewer payments than people.
fun settle(balances) {
    people = keys(balances);
    owed = values(balances);
    payments = Payment[];
    while max(owed) > 0 {
        debtor = argmin(owed);
        creditor = argmax(owed);
        cents = min(-owed[debtor], owed[creditor]);
        payments[] = Payment{people[debtor], people[creditor], cents};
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
