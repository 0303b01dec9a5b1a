tuple Trip{town, miles};
trips = Trip[];
print(len(trips)); //> 0
trips[] = Trip{"Ely", 16};
trips[] = Trip{"Rye", 70};
trips[] = Trip{"Wem", 34};
print(trips$town, trips[2], mean(trips$miles)); //> ["Ely", "Rye", "Wem"] Trip{"Wem", 34} 40.0
print(rows(trips), cols(trips), names(trips), trips[1:]$miles); //> 3 2 ["town", "miles"] [70, 34]
for trip in trips { print(trip$town, end: ";"); }
print(trip, to_matrix(trips, "miles")); //> Ely;Rye;Wem;Trip{"Wem", 34} [[16.0], [70.0], [34.0]]
